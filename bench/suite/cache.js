import { defineCase, defineFigure } from './define.js';

const hit = (key, title) =>
  defineFigure(key, `Cache hit, ${title}`, 'ns', { library: 'cache-manager', limit: 0.5 });

export const cache = [
  defineCase('cache', {
    libraries: ['vernal', 'cache-manager'],
    figures: [
      hit('number', 'a number'),
      hit('text', 'a UUID'),
      hit('several', 'three arguments'),
      hit('object', 'a nested object'),
      hit('expression', 'a key expression'),
    ],
  }),
];
