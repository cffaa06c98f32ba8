import { Cacheable, CacheEvict, CachePut, enableCaching, memoryStore } from '@vernal/cache';
import { keyvStore } from '@vernal/cache/keyv';
import { ApplicationContext, describeClass, PostConstruct, provider } from '@vernal/context';
import type { Decorator } from '@vernal/context';
import { Keyv } from 'keyv';
import { describe, expect, test } from 'vitest';
import { Books } from './books.js';
import { newContext, started } from './support.js';

function shopWith(...annotations: unknown[]) {
  class Shop {
    constructor(..._held: unknown[]) {}
    async find() {}
  }
  describeClass(Shop, { methods: { find: { annotations: annotations as Decorator[] } } });
  return Shop;
}

function contextOf(type: new () => object, options?: Parameters<typeof enableCaching>[1]) {
  const { context } = newContext();
  enableCaching(context, options);
  context.registerBean(type, { name: 'shop', lazy: true });
  return context;
}

/** `validate()` must foretell the error of the refresh. */
async function expectRefusal(context: ApplicationContext, text: string) {
  const message = expect.stringContaining(text);
  const problems = await context.validate();
  expect(problems).toEqual([expect.objectContaining({ severity: 'error', message })]);
  await expect(context.refresh()).rejects.toMatchObject({ code: problems[0]!.code, message });
}

test.for([
  [[Cacheable('a', { key: '#a0 +' })], "@Cacheable('a') on Shop.find, in 'key'"],
  [[Cacheable('a', { key: '#id' })], '#id is not known here. The arguments are #a0'],
  [[Cacheable('a', { key: '#result.id' })], '#result is not known here'],
  [[CachePut('a', { condition: '#result != null' })], '#result is not known here'],
  [[Cacheable('a', { key: 5 as never })], 'Give a function or an expression'],
  [[Cacheable('a', { ttl: 'soon' })], "on Shop.find, in 'ttl'"],
  [[Cacheable('a', { ttl: 0 })], 'must be above zero'],
  [[Cacheable('a', { ttl: '${missing}' })], 'missing'],
  [[CacheEvict('a', { key: '#a0', allEntries: true })], 'not both'],
  [[CacheEvict('a', { allEntries: 'yes' as never })], 'must be a boolean'],
  [[Cacheable('a'), CacheEvict('b')], 'can have no other cache annotation'],
  [[Cacheable('a'), Cacheable('b')], 'can have no other cache annotation'],
] as const)('a faulty annotation fails the refresh (%#)', async ([annotations, text]) => {
  await expectRefusal(contextOf(shopWith(...annotations)), text);
});

test.for([{ ttl: 'long' }, { timeout: 0 }])('the settings %j fail the refresh', async (options) => {
  await expectRefusal(contextOf(Books, options), `enableCaching(), in '${Object.keys(options)}'`);
});

test('an annotation that cannot act fails the refresh', async () => {
  const anywhere = Cacheable('a') as (...args: unknown[]) => void;
  class Hidden {
    // eslint-disable-next-line no-unused-private-class-members
    @anywhere async #find() {}
  }
  class Getter {
    @anywhere get all() {
      return Promise.resolve();
    }
  }
  class Init {
    @anywhere @PostConstruct() async warm() {}
  }
  @anywhere
  class Whole {
    async find() {}
  }
  await expectRefusal(contextOf(Hidden), 'private');
  await expectRefusal(contextOf(Getter), 'getter');
  await expectRefusal(contextOf(Init), 'init');
  await expectRefusal(contextOf(Whole), 'Mark each method, not the class');

  const { context } = newContext();
  context.registerBean(shopWith(Cacheable('a')));
  await expectRefusal(context, 'Call enableCaching(context).');
});

test('caching that nothing uses says nothing', async () => {
  expect(await contextOf(class {}).validate()).toEqual([]);
});

test('a call fails if the method gives no promise, or a test gives no boolean', async () => {
  class Wrong {
    @(Cacheable('a') as Decorator)
    plain() {
      return 1;
    }
    @Cacheable('b', { condition: (async () => false) as never })
    async doubtful() {}
  }
  const { bean } = await started(Wrong);
  await expect(bean.plain()).rejects.toThrow('Wrong.plain: The method must return a promise');
  await expect(bean.doubtful()).rejects.toThrow("in 'condition': It must give a boolean");
});

test("one annotation's failure after the method keeps no other from evicting", async () => {
  class Shop extends Books {
    @CacheEvict('books', { key: '#a0' })
    @CacheEvict('books', { key: '#result.id' })
    async remove(_id: string) {}
  }
  const { bean } = await started(Shop);
  await bean.find('a');
  await expect(bean.remove('a')).rejects.toThrow("@CacheEvict('books') on Shop.remove");
  await bean.find('a');
  expect(bean.loads).toBe(2);
});

test('wrong arguments are refused at once', async () => {
  const enable = (options: object) => () => enableCaching(new ApplicationContext(), options);
  expect(() => Cacheable({ ttl: 5 } as never)).toThrow('takes the name of a cache first');
  expect(() => Cacheable('a', { tll: 5 } as never)).toThrow("no option 'tll'");
  expect(() => CacheEvict('a', { ttl: 5 } as never)).toThrow("no option 'ttl'");
  expect(() => keyvStore(new Map() as never)).toThrow('takes a Keyv');
  expect(() => enableCaching({} as never)).toThrow('ApplicationContext');
  expect(() => enableCaching(contextOf(Books))).toThrow('called twice');
  expect(enable({ max: 5 })).toThrow("no option 'max'");
  for (const maxEntries of [0, 1.5, Infinity, '5']) expect(enable({ maxEntries })).toThrow('whole');
  expect(enable({ maxEntries: 5, store: memoryStore() })).toThrow("does not go with 'store'");
  expect(enable({ store: new Keyv() })).toThrow('Wrap a Keyv in keyvStore()');
  expect(enable({ store: new Map() })).toThrow('Wrap a Keyv in keyvStore()');
  expect(enable({ store: {} })).toThrow('must be a CacheStore');
  const noStore = contextOf(Books, { store: { factory: () => new Keyv() as never } });
  await expect(noStore.refresh()).rejects.toThrow('Wrap a Keyv in keyvStore()');
});

describe('validate() on a bean that holds request data', () => {
  class User {}
  class Session {
    constructor(readonly user: unknown) {}
  }
  async function warnings(annotation: unknown, options: object) {
    const { context } = newContext();
    enableCaching(context);
    context.registerBean(User, { scope: 'request', scopedProxy: true });
    context.registerBean(Session, { inject: [User] });
    context.registerBean(shopWith(annotation), options);
    const before = await context.validate();
    await context.refresh();
    expect(await context.validate()).toEqual(before);
    return before.map(({ severity, code, path }) => `${severity} ${code} ${path}`);
  }

  test.for([
    [{ inject: [User] }, 'shop,user'],
    [{ inject: [provider(User)] }, 'shop,user'],
    [{ inject: [Session] }, 'shop,session,user'],
    [{ scope: 'request' }, 'shop'],
  ] as const)('warns of a cached method with no key (%#)', async ([options, path]) => {
    const warning = `warning CACHE_SHARED_ACROSS_REQUESTS ${path}`;
    expect(await warnings(Cacheable('a'), options)).toEqual([warning]);
    expect(await warnings(CachePut('a'), options)).toEqual([warning]);
  });

  test('is silent if there is a key, nothing is stored, or no such data is held', async () => {
    expect(await warnings(Cacheable('a', { key: '#a0' }), { inject: [User] })).toEqual([]);
    expect(await warnings(CacheEvict('a'), { inject: [User] })).toEqual([]);
    expect(await warnings(Cacheable('a'), { dependsOn: [Session] })).toEqual([]);
  });
});
