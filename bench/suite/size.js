import { defineCase, defineFigure } from './define.js';

function bundle(name, aim, application) {
  const from = `@vernal/${name}`;
  return defineCase(`bundle/${name}`, {
    variant: { from, ...application },
    once: true,
    figures: [
      defineFigure('minified', `\`${from}\`, minified`, 'B'),
      defineFigure('gzipped', `\`${from}\`, gzipped`, 'B', { value: aim, label: 'aim', limit: 1 }),
    ],
  });
}

export const size = [
  bundle('beans', 20_000, {
    type: 'BeanFactory',
    start: 'preInstantiateSingletons',
    close: 'destroySingletons',
  }),
  bundle('context', 40_000, { type: 'ApplicationContext', start: 'refresh', close: 'close' }),
];
