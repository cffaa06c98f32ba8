import { defineCase, defineFigure } from './define.js';

const grouped = (count) => count.toLocaleString('en');

/** Cost is linear if ten times the input takes at most 15 times as long. */
const growth = (input, size, titleOf) =>
  defineCase(`configuration/${input}`, {
    variant: { input, size },
    once: true,
    figures: [
      defineFigure('small', titleOf(grouped(size)), 'ns'),
      defineFigure('large', titleOf(grouped(size * 10)), 'ns', {
        key: 'small',
        label: `at ${grouped(size)}`,
        limit: 15,
      }),
    ],
  });

export const configuration = [
  growth('yaml', 5000, (count) => `A YAML mapping of ${count} keys`),
  growth('json', 5000, (count) => `A JSON object of ${count} keys`),
  growth('properties', 5000, (count) => `A \`.properties\` file of ${count} keys`),
  growth('merges', 2000, (count) => `${count} \`<<\` merges`),
  growth('described', 1000, (count) => `Binding a record of ${count} keys with Zod`),
  growth('probed', 1000, (count) => `Binding a record of ${count} keys with Valibot`),
  growth('dotenv', 5000, (count) => `A \`.env\` value of ${count} lines`),
];
