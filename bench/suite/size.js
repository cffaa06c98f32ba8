import { defineCase, defineFigure } from './define.js';

function bundle(name, application) {
  const from = `@vernal/${name}`;
  return defineCase(`bundle/${name}`, {
    variant: { from, ...application },
    once: true,
    figures: [
      defineFigure('minified', `A bundle with \`${from}\`, minified`, 'B'),
      defineFigure('gzipped', `A bundle with \`${from}\`, gzipped`, 'B'),
    ],
  });
}

export const size = [
  bundle('beans', {
    type: 'BeanFactory',
    start: 'preInstantiateSingletons',
    close: 'destroySingletons',
  }),
  bundle('context', { type: 'ApplicationContext', start: 'refresh', close: 'close' }),
];
