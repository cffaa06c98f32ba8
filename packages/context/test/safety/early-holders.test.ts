// Beans that hold the early reference of a bean which is unfinished, and may fail.
import { ref } from '@vernal/context';
import { describe, expect, it } from 'vitest';
import { closed, resource, started } from './resources.js';
import { gate, turn } from './runs.js';

describe('the holder of an early reference', () => {
  it('fails if it finishes while that bean is being rolled back', async () => {
    const [holderReady, disposed] = [gate(), gate()];
    class Pool {
      afterPropertiesSet() {
        context.getBeanAsync('holder').catch(() => {});
        throw new Error('broken');
      }
      [Symbol.asyncDispose]() {
        closed.push('pool');
        return disposed.promise;
      }
    }
    const { context } = await started({
      pool: { lazy: true, factory: () => new Pool() },
      holder: {
        lazy: true,
        class: resource('holder', () => holderReady.promise),
        inject: [ref('pool')],
      },
    });
    const outcomes = Promise.allSettled(['pool', 'holder'].map((it) => context.getBeanAsync(it)));
    holderReady.open();
    await turn();
    disposed.open();
    expect((await outcomes).map(({ reason }) => reason?.cause.message)).toEqual([
      'broken',
      'broken',
    ]);
    expect(closed).toEqual(['pool', 'holder']);
  });

  it('is not waited for by that bean when it fails', async () => {
    const open = gate();
    class Pool {
      afterPropertiesSet() {
        context.getBeanAsync('holder').catch(() => {});
        throw new Error('broken');
      }
      [Symbol.dispose]() {
        open.fail(new Error('closed'));
      }
    }
    const { context } = await started({
      pool: { lazy: true, factory: () => new Pool() },
      holder: { lazy: true, class: resource('holder', () => open.promise), inject: [ref('pool')] },
    });
    await expect(context.getBeanAsync('pool')).rejects.toThrow('broken');
    await context.close();
  });

  it('is dropped from its scope if that bean finishes, and then fails with its own cycle', async () => {
    const { context } = await started({
      outer: {
        lazy: true,
        class: resource('outer', () => Promise.reject(new Error('broken'))),
        properties: { pool: ref('pool') },
      },
      pool: {
        lazy: true,
        class: resource('pool', () => context.getBean('holder')),
        inject: [ref('outer')],
      },
      holder: { scope: 'request', class: resource('holder'), inject: [ref('pool')] },
    });
    await context.runInScope('request', async () => {
      await expect(context.getBeanAsync('outer')).rejects.toThrow('broken');
      expect(closed).toEqual(['holder', 'pool']);
    });
  });

  it('is itself what a custom scope stores, if it was made at once', async () => {
    const { context, tenants } = await started({
      pool: { class: class {}, properties: { holder: ref('holder') } },
      holder: { scope: 'tenant', class: class {}, inject: [ref('pool')] },
    });
    expect(tenants.current.beans.get('holder')).toBe(context.getBean('pool').holder);
  });

  it.each(['request', 'tenant'])(
    'in a %s scope waits for that bean, and fails with it',
    async (scope) => {
      let ready = gate();
      const fetchHolder = () => (context.getBean('holder'), ready.promise);
      const { context, tenants } = await started({
        pool: { lazy: true, class: resource('pool', fetchHolder) },
        holder: { scope, class: resource('holder'), inject: [ref('pool')] },
      });
      await context.runInScope('request', async () => {
        const outcomes = Promise.allSettled(
          ['pool', 'holder'].map((it) => context.getBeanAsync(it)),
        );
        ready.fail(new Error('broken'));
        expect((await outcomes).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
        expect(closed).toEqual(['holder']);
        ready = {};
        const pool = await context.getBeanAsync('pool');
        expect(context.getBean('holder').held[0]).toBe(pool);
      });
      await tenants.end();
      expect(closed).toEqual(['holder', 'holder']);
    },
  );
});

it('keeps a bean from other callers while what it depends on is unfinished', async () => {
  const ready = gate();
  const { context } = await started({
    pool: {
      lazy: true,
      class: resource('pool', () => ready.promise),
      properties: { schema: ref('schema') },
    },
    schema: { lazy: true, class: resource('schema'), dependsOn: ['pool'] },
    service: { lazy: true, class: resource('service'), inject: [ref('schema')] },
  });
  const outcomes = Promise.allSettled(['pool', 'service'].map((it) => context.getBeanAsync(it)));
  ready.fail(new Error('broken'));
  expect((await outcomes).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  expect(closed).toEqual(['schema']);
});
