import { defineCase, defineFigure } from './define.js';

const grouped = (count) => count.toLocaleString('en');

/** Cost is linear if ten times the input takes at most 15 times as long. */
const growth = (input, size, titleOf, limit = 15) =>
  defineCase(`configuration/${input}`, {
    variant: { input, size },
    once: true,
    figures: [
      defineFigure('small', titleOf(grouped(size)), 'ns'),
      defineFigure('large', titleOf(grouped(size * 10)), 'ns', {
        key: 'small',
        label: `at ${grouped(size)}`,
        limit,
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
  growth('documents', 500, (count) => `Binding and reading a record in ${count} YAML documents`),
  growth('dotenv', 5000, (count) => `A \`.env\` value of ${count} lines`),
  // A read must not list the variables. The system's own search among them still grows a little.
  growth('read', 20, (count) => `\`getProperty\` with ${count} more process variables`, 3),
];
