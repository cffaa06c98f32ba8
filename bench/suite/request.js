import { defineCase, defineFigure } from './define.js';

export const request = [
  defineCase('request', {
    libraries: ['vernal', 'hand', 'awilix', 'nest'],
    figures: [
      defineFigure(
        'time',
        'CPU for a request on Fastify',
        'ns',
        { library: 'hand', label: 'bare Fastify', limit: 1.2 },
        { library: 'awilix' },
        { library: 'nest' },
      ),
    ],
  }),
];
