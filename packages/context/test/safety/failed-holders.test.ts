// Prototypes that were made for a bean which then fails.
import { all, ApplicationContext, provider, ref, token } from '@vernal/context';
import { describe, expect, it } from 'vitest';
import { closed, resource } from './resources.js';
import { gate, silent, turn } from './runs.js';

const prototype = (name, more) => ({ scope: 'prototype', class: resource(name), ...more });

function fail() {
  throw new Error('broken');
}

const broken = { scope: 'prototype', factory: fail };

async function started(definitions) {
  const context = new ApplicationContext({ logger: silent, allowBeanDefinitionOverriding: true });
  for (const [name, definition] of Object.entries(definitions))
    context.registerBeanDefinition(name, { lazy: true, ...definition });
  await context.refresh();
  return context;
}

/** What has been closed by the time that `holder` has failed. Nothing more may be closed later. */
async function closedAfterFailure(definitions) {
  const context = await started(definitions);
  const request = context.createScope('request');
  await expect(request.getBeanAsync('holder')).rejects.toThrow('broken');
  const atFailure = [...closed];
  await request.close();
  await context.close();
  expect(closed).toEqual(atFailure);
  return atFailure;
}

describe.each(['singleton', 'prototype', 'request'])('a %s that fails', (scope) => {
  it('has the arguments disposed that it never got, the latest first', async () => {
    const inject = [ref('first'), ref('second'), ref('broken')];
    const holder = { scope, class: resource('holder'), inject };
    const others = { first: prototype('first'), second: prototype('second'), broken };
    expect(await closedAfterFailure({ holder, ...others })).toEqual(['second', 'first']);
  });

  it('has those disposed that it got, if its own disposers do not run', async () => {
    const holder = { scope, factory: async () => fail(), inject: [ref('socket')] };
    expect(await closedAfterFailure({ holder, socket: prototype('socket') })).toEqual(['socket']);
  });

  it('leaves those that it got to its own disposers, and no others', async () => {
    const Holder = resource('holder');
    const holder = {
      scope,
      factory: (given) => new Holder(given),
      inject: [ref('given')],
      properties: { first: ref('withheld'), second: ref('broken') },
    };
    const others = { given: prototype('given'), withheld: prototype('withheld'), broken };
    expect(await closedAfterFailure({ holder, ...others })).toEqual(['holder', 'withheld']);
  });
});

it('reaches through a prototype that has no disposer, and stops at one that has', async () => {
  const result = await closedAfterFailure({
    holder: { factory: fail, inject: [ref('plain'), ref('client')] },
    plain: { scope: 'prototype', class: class {}, inject: [ref('file')] },
    file: prototype('file'),
    client: prototype('client', { inject: [ref('socket')] }),
    socket: prototype('socket'),
  });
  expect(result).toEqual(['client', 'file']);
});

it('disposes the members of a list, and an object that came twice once', async () => {
  const SOCKET = token('Socket');
  const shared = new (resource('shared'))();
  const result = await closedAfterFailure({
    holder: { factory: fail, inject: [all(SOCKET), ref('shared'), ref('shared')] },
    socket: prototype('socket', { provides: [SOCKET] }),
    shared: { scope: 'prototype', factory: () => shared },
  });
  expect(result).toEqual(['shared', 'socket']);
});

it('spares what the bean fetched for itself, and what opts out', async () => {
  const result = await closedAfterFailure({
    holder: {
      inject: [provider('fetched'), ref('spared')],
      factory: (fetched) => fail(fetched.getObject()),
    },
    fetched: prototype('fetched'),
    spared: prototype('spared', { disposeOnFailure: false }),
  });
  expect(result).toEqual([]);
});

it('spares an object that is a singleton too', async () => {
  const context = await started({
    pool: { class: resource('pool') },
    lease: { scope: 'prototype', inject: [ref('pool')], factory: (pool) => pool },
    holder: { factory: fail, inject: [ref('lease')] },
  });
  expect(() => context.getBean('holder')).toThrow('broken');
  expect(closed).toEqual([]);
});

it('disposes only what the failing call of a compiled plan made', async () => {
  let calls = 0;
  const context = await started({
    holder: {
      scope: 'prototype',
      inject: [ref('plain')],
      factory: () => (++calls === 5 ? fail() : {}),
    },
    plain: { scope: 'prototype', class: class {}, inject: [ref('socket')] },
    socket: prototype('socket'),
  });
  while (calls < 4) context.getBean('holder');
  expect(() => context.getBean('holder')).toThrow('broken');
  context.getBean('holder');
  expect(closed).toEqual(['socket']);
});

it('disposes one that finishes after its holder was given up', async () => {
  const ready = gate();
  const holder = { lazy: true, class: class {}, inject: [ref('socket')] };
  const factory = () => ready.promise.then(() => new (resource('socket'))());
  const context = await started({ holder, socket: { scope: 'prototype', factory } });
  const result = context.getBeanAsync('holder');
  context.beanFactory.registerBeanDefinition('holder', holder);
  ready.open();
  await expect(result).rejects.toMatchObject({ code: 'CREATION_NOT_ALLOWED' });
  expect(closed).toEqual(['socket']);
});

it('disposes the arguments of a factory bean that fails when it is built for its type', async () => {
  class Factory {
    constructor() {
      fail();
    }
    getObject() {}
    getObjectType() {}
  }
  let made = 0;
  const socket = { scope: 'prototype', factory: () => (made++, new (resource('socket'))()) };
  const context = await started({ socket });
  context.beanFactory.registerBeanDefinition('factory', {
    class: Factory,
    inject: [ref('socket')],
  });
  expect(context.getBeanNamesForType(URL)).toEqual([]);
  expect([made, closed]).toEqual([1, ['socket']]);
});

it("tells every caller, and cleans up, when a processor's requiresDestruction throws", async () => {
  const Pool = resource('pool');
  const context = await started({ pool: { factory: () => turn().then(() => new Pool()) } });
  context.addBeanPostProcessor({ requiresDestruction: fail, postProcessBeforeDestruction() {} });
  const outcomes = await Promise.allSettled([1, 2].map(() => context.getBeanAsync('pool')));
  expect(outcomes.map(({ reason }) => reason.cause.message)).toEqual(['broken', 'broken']);
  expect(closed).toEqual(['pool']);
});

describe('a prototype that only hands an object on', () => {
  class Streams {
    getObject() {
      return new (resource('shared'))();
    }
    getObjectType() {}
  }

  it.each([
    ['a supplied one', { scope: 'request', supplied: true }],
    [
      'one whose disposal is off',
      { scope: 'request', class: resource('shared'), destroyMethod: false },
    ],
    ["a factory bean's product", { class: Streams }],
  ])('is not disposed if that is %s', async (_, shared) => {
    const context = await started({
      shared,
      lease: { scope: 'prototype', inject: [ref('shared')], factory: (it) => it },
      holder: { scope: 'request', factory: fail, inject: [ref('lease')] },
    });
    for (let count = 0; count < 3; count++) {
      await context.runInScope('request', (scope) => {
        if (shared.supplied) scope.supply('shared', new (resource('shared'))());
        scope.getBean('shared');
        expect(() => scope.getBean('holder')).toThrow('broken');
      });
    }
    expect(closed).toEqual([]);
  });
});

it('disposes a prototype that was to be set after a path that does not exist', async () => {
  const Holder = resource('holder');
  const properties = { given: ref('given'), 'options.size': 1, socket: ref('socket') };
  const context = await started({
    holder: { factory: () => new Holder(), properties },
    given: prototype('given'),
    socket: prototype('socket'),
  });
  expect(() => context.getBean('holder')).toThrow('options');
  expect(closed).toEqual(['holder', 'socket']);
});

it('disposes the prototypes of a getBeansOfType that fails further on', async () => {
  const provides = [token('Socket')];
  const context = await started({
    pool: { class: resource('pool'), provides },
    socket: prototype('socket', { provides }),
    broken: { ...broken, provides },
  });
  expect(() => context.getBeansOfType(provides[0])).toThrow('broken');
  expect(closed).toEqual(['socket']);
});

it('disposes a prototype factory bean whose getObject fails, each time', async () => {
  class Sockets extends resource('factory') {
    getObject() {
      fail();
    }
    getObjectType() {}
  }
  const context = await started({ sockets: { scope: 'prototype', class: Sockets } });
  for (const count of [1, 2, 3]) {
    expect(() => context.getBean('sockets')).toThrow('broken');
    expect(closed).toHaveLength(count);
  }
});

it('closes what an aborted bean has open, though what it waits for never comes', async () => {
  const ready = gate();
  const abort = new AbortController();
  const Holder = resource('holder');
  const context = new ApplicationContext({ logger: silent });
  const definitions = {
    pool: { class: resource('pool') },
    holder: {
      factory: () => new Holder(),
      properties: { socket: ref('socket'), slow: ref('slow') },
    },
    socket: prototype('socket', { inject: [ref('pool')] }),
    slow: { factory: () => (abort.abort(), ready.promise) },
  };
  for (const [name, it] of Object.entries(definitions)) context.registerBeanDefinition(name, it);
  await expect(context.refresh({ signal: abort.signal })).rejects.toThrow('slow');
  expect(closed).toEqual(['holder', 'socket', 'pool']);
  ready.open(new (resource('slow'))());
  await turn();
  expect(closed).toEqual(['holder', 'socket', 'pool', 'slow']);
});

it('disposes an aborted bean after the finished beans that hold it', async () => {
  const abort = new AbortController();
  const Server = resource('server');
  const context = new ApplicationContext({ logger: silent });
  const definitions = {
    server: {
      factory: () => new Server(),
      properties: { routes: ref('routes'), slow: ref('slow') },
    },
    routes: { class: resource('routes'), inject: [ref('server')] },
    slow: { factory: () => (abort.abort(), gate().promise) },
  };
  for (const [name, it] of Object.entries(definitions)) context.registerBeanDefinition(name, it);
  await expect(context.refresh({ signal: abort.signal })).rejects.toThrow('aborted');
  expect(closed).toEqual(['routes', 'server']);
});

it('spares an unfinished singleton that a lost prototype handed on', async () => {
  const provides = [token('Lease')];
  const search = () => expect(() => context.getBeansOfType(provides[0])).toThrow('broken');
  const context = await started({
    pool: { class: resource('pool', search) },
    lease: { scope: 'prototype', provides, inject: [ref('pool')], factory: (pool) => pool },
    broken: { ...broken, provides },
  });
  context.getBean('pool');
  expect(closed).toEqual([]);
  await context.close();
  expect(closed).toEqual(['pool']);
});

it('disposes the raw instance of a lost prototype that a processor has wrapped', async () => {
  const provides = [token('Socket')];
  const context = await started({
    socket: prototype('socket', { provides }),
    broken: { ...broken, provides },
  });
  context.addBeanPostProcessor({ postProcessAfterInitialization: (bean) => ({ bean }) });
  expect(() => context.getBeansOfType(provides[0])).toThrow('broken');
  expect(closed).toEqual(['socket']);
});
