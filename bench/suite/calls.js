import { defineCase, defineFigure } from './define.js';

export const calls = [
  defineCase('advice', {
    libraries: ['vernal', 'hand', 'proxy'],
    figures: [
      defineFigure('advised', 'Advised call', 'ns', { library: 'proxy', limit: 0.7 }),
      defineFigure('unadvised', 'Unadvised call', 'ns', { library: 'proxy', limit: 0.7 }),
    ],
  }),
  defineCase('expression', {
    libraries: ['vernal', 'hand', 'subscript', 'spel2js'],
    figures: [
      defineFigure('evaluate', 'Evaluate an expression', 'ns', { library: 'subscript', limit: 1 }),
      defineFigure('parse', 'Parse an expression', 'ns', { library: 'subscript', limit: 1 }),
    ],
  }),
];
