import {
  ApplicationContext,
  configurationProperties,
  Environment,
  token,
  value,
} from '@vernal/context';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';

const DB = token('DbSettings');

async function bound(properties, schema) {
  const context = new ApplicationContext({ environment: new Environment({ properties }) });
  context.registerBean(DB, configurationProperties('db', schema));
  await context.refresh();
  return context.getBean(DB);
}

const schemas = [
  ['Zod', z.object({ url: z.string(), size: z.number() })],
  ['Valibot', v.object({ url: v.string(), size: v.number() })],
  ['an async validator', v.objectAsync({ url: v.string(), size: v.number() })],
];

test.each(schemas)('a prefix becomes a bean through %s', async (_, schema) => {
  expect(await bound({ 'db.url': 'file:shop', 'db.size': '4' }, schema)).toEqual({
    url: 'file:shop',
    size: 4,
  });
});

test.each(schemas)(
  'a value that %s refuses fails the refresh, with its key and source',
  async (_, schema) => {
    await expect(bound({ 'db.url': 'file:shop', 'db.size': 'many' }, schema)).rejects.toMatchObject(
      {
        beanName: 'dbSettings',
        message: expect.stringMatching(/db\.size.*properties/),
      },
    );
  },
);

test('an unset placeholder points to loadEnvironment only if no other source was given', async () => {
  const failureWith = (environment) => {
    const context = new ApplicationContext({ environment });
    context.registerBean(class Shop {}, { inject: [value('${shop.never-set}')] });
    return context.refresh().catch((error) => error.message);
  };
  expect(await failureWith(undefined)).toContain('loadEnvironment()');
  expect(await failureWith(new Environment({ properties: {} }))).not.toContain('loadEnvironment()');
});
