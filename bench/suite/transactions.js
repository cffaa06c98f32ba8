import { defineCase, defineFigure } from './define.js';

export const transactions = [
  defineCase('transaction', {
    libraries: ['vernal', 'hand', 'nestjs-cls'],
    variant: { database: 'postgres' },
    needsPostgres: true,
    figures: [
      defineFigure(
        'call',
        'One statement in a transaction, on PostgreSQL',
        'ns',
        { library: 'hand', limit: 1.1 },
        { library: 'nestjs-cls', limit: 1 },
      ),
    ],
  }),
  defineCase('transaction/null', {
    libraries: ['vernal', 'nestjs-cls'],
    variant: { database: 'none' },
    figures: [
      defineFigure('call', 'A transaction on an adapter that does nothing', 'ns', {
        library: 'nestjs-cls',
      }),
    ],
  }),
];
