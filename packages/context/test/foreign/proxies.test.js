// Scoped and lazy proxies, as loggers, serializers and test runners use them.
import { mock } from 'node:test';
import { inspect } from 'node:util';
import { ApplicationContext, lazy, token } from '@vernal/context';
import { describe, expect, it, vi } from 'vitest';

const USER = token('User');

async function suppliedProxy() {
  const context = new ApplicationContext();
  context.registerBean(USER, { scope: 'request', supplied: true, scopedProxy: true });
  await context.refresh();
  const proxy = context.getBean(USER);
  return (user, use) => context.runInScope('request', (it) => (it.supply(USER, user), use(proxy)));
}

describe('a scoped proxy', () => {
  it("has only the members of this request's bean", async () => {
    class Admin {
      purge() {}
    }
    const as = await suppliedProxy();
    const purge = (user) => as(user, (it) => it.purge);
    expect(await purge(new Admin())).toBeTypeOf('function');
    expect(await purge({})).toBeUndefined();
    expect(await purge({ purge: 7 })).toBe(7);
  });

  it("hands over a getter's function as it is", async () => {
    class User {
      get model() {
        return Map;
      }
    }
    expect(await (await suppliedProxy())(new User(), (it) => it.model)).toBe(Map);
  });

  it.each([[['read']], [{ id: 1 }], [new Date(0)], ['ann']])('is shown as %j is', async (user) => {
    const show = (it) => [JSON.stringify({ it }), inspect({ it: typeof user === 'string' || it })];
    expect(await (await suppliedProxy())(user, show)).toEqual(show(user));
  });

  it('can be logged outside its scope', async () => {
    const { proxy } = await (await suppliedProxy())({}, (it) => ({ proxy: it }));
    expect(inspect(proxy)).toBe('[User: no active scope]');
  });
});

class Mailer {
  #answer = 'real';
  send() {
    return this.#answer;
  }
}

const assign = (object, name, fake) => {
  const original = object[name];
  object[name] = fake ?? ((...args) => original(...args));
  return () => (object[name] = original);
};

describe.each([
  [
    "Node's test runner",
    (...args) =>
      (
        (it) => () =>
          it.restore()
      )(mock.method(...args).mock),
  ],
  ['Vitest', (it, name, fake) => vi.spyOn(it, name).mockImplementation(fake).mockRestore],
  ['an assignment', assign],
])('a stub by %s', (_, stub) => {
  async function proxyOf(options) {
    const context = new ApplicationContext();
    context.registerBean(Mailer, options);
    await context.refresh();
    const send = () => context.runInScope('request', () => proxy.send());
    const proxy = options
      ? context.getBean(Mailer)
      : context.beanFactory.resolveDependency(lazy(Mailer));
    return { context, proxy, send };
  }
  const SCOPED = { scope: 'request', scopedProxy: true };

  it('replaces a method of a bean that is known only by a token', async () => {
    const MAILER = token('Mailer');
    const context = new ApplicationContext();
    context.registerBean(MAILER, { ...SCOPED, factory: () => new Mailer() });
    await context.refresh();
    const proxy = context.getBean(MAILER);
    await context.runInScope('request', async () => {
      const restore = stub(proxy, 'send', () => 'stub');
      expect(await proxy.send()).toBe('stub');
      restore();
      expect(await proxy.send()).toBe('real');
    });
  });

  it.each([undefined, SCOPED])('replaces a method until it is restored: %j', async (options) => {
    const { proxy, send } = await proxyOf(options);
    const restore = stub(proxy, 'send', () => 'stub');
    expect([await send(), await send()]).toEqual(['stub', 'stub']);
    restore();
    expect(await send()).toBe('real');
  });

  it.each([undefined, SCOPED])('can call the real method: %j', async (options) => {
    const { proxy, send } = await proxyOf(options);
    stub(proxy, 'send');
    expect(await send()).toBe('real');
  });

  it('stays in the request that set it', async () => {
    const { context, proxy, send } = await proxyOf(SCOPED);
    const stubbed = () => (stub(proxy, 'send', () => 'stub'), proxy.send());
    expect([await context.runInScope('request', stubbed), await send()]).toEqual(['stub', 'real']);
  });
});

it("shows a test runner's record of the calls", async () => {
  const context = new ApplicationContext();
  context.registerBean(Mailer);
  await context.refresh();
  const mailer = context.beanFactory.resolveDependency(lazy(Mailer));
  vi.spyOn(mailer, 'send');
  mailer.send('ann');
  expect(mailer.send).toHaveBeenCalledWith('ann');
});
