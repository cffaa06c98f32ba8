import { Around, Aspect, type MethodInvocation } from '@vernal/aop';
import { describeClass, inner, PreDestroy, token } from '@vernal/context';
import { enableScheduling, Scheduled } from '@vernal/scheduling';
import { setTimeout as abortableDelay } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { aborted, advance, delay, elapsed, newContext, useFakeClock } from '../support.js';

useFakeClock();

async function start(...classes: (new () => object)[]) {
  const made = newContext();
  enableScheduling(made.context);
  for (const type of classes) made.context.registerBean(type);
  await made.context.refresh();
  return made;
}

describe('a run', () => {
  test('goes through the final bean, so advice applies', async () => {
    const trace: string[] = [];
    @Aspect()
    class Timing {
      @Around('execution(* report(..))')
      time(call: MethodInvocation) {
        trace.push('advice');
        return call.proceed();
      }
    }
    class Reports {
      #name = 'report';
      @Scheduled({ fixedRate: '1s' })
      report() {
        trace.push(this.#name);
      }
    }
    await start(Timing, Reports);
    await advance(0);
    expect(trace).toEqual(['advice', 'report']);
  });

  test('has a request scope of its own, which closes when it ends', async () => {
    const trace: string[] = [];
    let count = 0;
    class Work {
      id = ++count;
      @PreDestroy()
      end() {
        trace.push(`closed ${this.id}`);
      }
    }
    class Jobs {
      constructor(readonly work: Work) {}
      @Scheduled({ fixedRate: 1000 })
      async run() {
        const before = this.work.id;
        await delay(10);
        trace.push(`ran ${before} ${this.work.id}`);
      }
    }
    const { context } = newContext();
    enableScheduling(context);
    context.registerBean(Work, { scope: 'request', scopedProxy: true });
    context.registerBean(Jobs, { inject: [Work] });
    await context.refresh();
    await advance(1500);
    expect(trace).toEqual(['ran 1 1', 'closed 1', 'ran 2 2', 'closed 2']);
  });

  test('never overlaps another of its method, even from a second schedule', async () => {
    const starts: number[] = [];
    class Jobs {
      @Scheduled({ fixedRate: 1000 })
      @Scheduled({ cron: '2 * * * * *' })
      async slow() {
        starts.push(elapsed());
        await delay(2500);
      }
    }
    await start(Jobs);
    await advance(8900);
    expect(starts).toEqual([0, 3000, 6000]);
  });

  test('does not hold up other jobs', async () => {
    let runs = 0;
    class Jobs {
      @Scheduled({ fixedRate: 100 })
      stuck(signal: AbortSignal) {
        return aborted(signal);
      }
      @Scheduled({ fixedRate: 100 })
      quick() {
        runs++;
      }
    }
    await start(Jobs);
    await advance(450);
    expect(runs).toBe(5);
  });

  const circular = Object.create(null);
  circular.self = circular;
  test.for([
    [new Error('no disk', { cause: new Error('unplugged') }), /no disk[^]*Caused by.*unplugged/],
    ['plain text', /plain text/],
    [undefined, /undefined/],
    [circular, /cannot be shown/],
  ] as const)('that throws is logged, and the schedule goes on (%#)', async ([thrown, shown]) => {
    class Jobs {
      @Scheduled({ fixedDelay: 100 })
      throws() {
        throw thrown;
      }
      @Scheduled({ fixedDelay: 100, name: 'nightly' })
      async rejects() {
        throw thrown;
      }
    }
    const { logs } = await start(Jobs);
    await advance(250);
    expect(logs.filter((it) => it.startsWith("error The job 'jobs.throws' failed"))).toHaveLength(
      3,
    );
    expect(logs.filter((it) => it.startsWith("error The job 'nightly' failed"))).toHaveLength(3);
    expect(logs[0]).toMatch(shown);
  });
});

describe('a close', () => {
  test('stops later phases, aborts and awaits the run, and only then disposes', async () => {
    const trace: string[] = [];
    class Server {
      running = false;
      start() {
        this.running = true;
      }
      async stop() {
        await delay(50);
        this.running = false;
        trace.push('drained');
      }
      isRunning() {
        return this.running;
      }
      getPhase() {
        return Infinity;
      }
    }
    class Jobs {
      @Scheduled({ fixedRate: 100 })
      async run(signal: AbortSignal) {
        await aborted(signal);
        trace.push(`${signal.reason.name} ${signal.reason.code}`);
        await delay(500);
        trace.push('ended');
      }
      @PreDestroy()
      end() {
        trace.push('disposed');
      }
    }
    const { context } = await start(Jobs, Server);
    await advance(0);
    const closing = context.close();
    await advance(1000);
    await closing;
    expect(trace).toEqual(['drained', 'AbortError JOB_STOPPED', 'ended', 'disposed']);
    expect(vi.getTimerCount()).toBe(0);
  });

  test('logs no failure for a run that gives up on its signal, but does for another', async () => {
    class Jobs {
      @Scheduled({ fixedRate: 100 })
      async rethrows(signal: AbortSignal) {
        await aborted(signal);
        signal.throwIfAborted();
      }
      @Scheduled({ fixedRate: 100 })
      async wraps(signal: AbortSignal) {
        await abortableDelay(1e8, null, { signal });
      }
      @Scheduled({ fixedRate: 100 })
      async breaks(signal: AbortSignal) {
        await aborted(signal);
        throw new Error('half written');
      }
    }
    const { context, logs } = await start(Jobs);
    await advance(0);
    await context.close();
    expect(logs).toEqual([expect.stringMatching(/'jobs.breaks' failed.*half written/)]);
  });

  test('gives up on a run that ignores its signal, at the limit of the phase', async () => {
    class Jobs {
      @Scheduled({ fixedRate: 100 })
      run() {
        return new Promise(() => {});
      }
    }
    const { context, logs } = await start(Jobs);
    await advance(0);
    const closing = context.close();
    await advance(10_000);
    await closing;
    expect(logs.join()).toMatch(/'scheduler' did not stop within/);
  });

  test('that a job begins aborts that job', async () => {
    const { context } = newContext();
    let closing: Promise<void> | undefined;
    let hasEnded = false;
    class Jobs {
      @Scheduled({ initialDelay: 10 })
      async run(signal: AbortSignal) {
        closing = context.close();
        if (!signal.aborted) await aborted(signal);
        hasEnded = true;
      }
    }
    enableScheduling(context);
    context.registerBean(Jobs);
    await context.refresh();
    await advance(10);
    await closing;
    expect([hasEnded, context.isActive()]).toEqual([true, false]);
  });

  test('right after the refresh starts no run', async () => {
    const run = vi.fn();
    class Jobs {
      @Scheduled({ fixedRate: 100 })
      run() {
        run();
      }
    }
    const { context } = await start(Jobs);
    await context.close();
    await advance(1000);
    expect(run).not.toHaveBeenCalled();
  });
});

test('stop() pauses the jobs, and start() has them go on without overlapping a late run', async () => {
  const starts: number[] = [];
  class Jobs {
    @Scheduled({ fixedRate: 1000 })
    async run() {
      if (starts.push(elapsed()) === 1) await delay(4500);
    }
  }
  const { context } = newContext({}, { timeoutPerShutdownPhase: 1000 });
  enableScheduling(context);
  context.registerBean(Jobs);
  await context.refresh();
  await advance(0);
  const stopping = context.stop();
  await advance(3000);
  await stopping;
  await context.start();
  await advance(3500);
  expect(starts).toEqual([0, 5000, 6000]);
});

describe('the bean of a job', () => {
  function counted() {
    const trace: string[] = [];
    let count = 0;
    class Jobs {
      id = ++count;
      @Scheduled({ fixedRate: 100, initialDelay: 100 })
      run() {
        trace.push(`run ${this.id}`);
      }
      @PreDestroy()
      end() {
        trace.push(`end ${this.id}`);
      }
    }
    return { Jobs, trace };
  }
  const once = ['run 1', 'run 1'];
  const each = ['run 1', 'end 1', 'run 2', 'end 2'];

  test.for([
    [{ lazy: true }, once],
    [{ scope: 'prototype' }, each],
    [{ scope: 'request' }, each],
    [{ scope: 'request', scopedProxy: true }, each],
    [{ scope: 'prototype', scopedProxy: true }, each],
  ] as const)('can be %j', async ([options, expected]) => {
    const { Jobs, trace } = counted();
    const { context, logs } = newContext();
    enableScheduling(context);
    context.registerBean(Jobs, options);
    await context.refresh();
    await advance(250);
    expect([trace, logs]).toEqual([expected, []]);
  });

  test.for(['factory', 'instance', 'product'])('can come as a %s', async (origin) => {
    const { Jobs, trace } = counted();
    class Maker {
      getObject = () => new Jobs();
      getObjectType = () => Jobs;
    }
    const { context } = newContext();
    enableScheduling(context);
    if (origin === 'factory')
      context.registerBean(token('Any'), { factory: async () => new Jobs() });
    if (origin === 'instance') context.registerSingleton('jobs', new Jobs());
    if (origin === 'product') context.registerBean(Jobs, { factory: () => new Maker() });
    await context.refresh();
    await advance(250);
    expect(trace).toEqual(once);
  });

  test('has its job though a post-processor makes every bean lazy', async () => {
    const { Jobs, trace } = counted();
    const { context } = newContext();
    enableScheduling(context);
    context.registerBean(Jobs);
    context.addBeanFactoryPostProcessor({
      postProcessBeanFactory(factory) {
        for (const name of factory.getBeanDefinitionNames()) {
          factory.updateBeanDefinition(name, (it) => ({ ...it, lazy: true }));
        }
      },
    });
    await context.refresh();
    await advance(250);
    expect(trace).toEqual(once);
  });

  test('has no job once a test has overridden it', async () => {
    const { Jobs, trace } = counted();
    const { context, logs } = newContext();
    enableScheduling(context);
    context.registerBean(Jobs);
    context.override(Jobs, { id: 0, run: () => void trace.push('stub'), end() {} });
    await context.refresh();
    await advance(250);
    expect([trace, logs]).toEqual([[], []]);
  });

  test('is refused if it is an inner bean, or shows its class only after the refresh', async () => {
    const { Jobs } = counted();
    const first = newContext().context;
    enableScheduling(first);
    first.registerBean(token('Holder'), {
      inject: [inner({ class: Jobs })],
      factory: (it) => [it],
    });
    await expect(first.refresh()).rejects.toThrow('An inner bean cannot have jobs');

    const second = newContext().context;
    enableScheduling(second);
    second.registerBean(token('Any'), { name: 'late', lazy: true, factory: () => new Jobs() });
    await second.refresh();
    expect(() => second.getBean('late')).toThrow('could not tell that this bean has jobs');
  });

  test('inherits a schedule, unless it marks the method again', async () => {
    const trace: string[] = [];
    class Base {
      @Scheduled({ initialDelay: 10 })
      run() {
        trace.push(`${this.constructor.name} ${elapsed()}`);
      }
    }
    class Heir extends Base {}
    class Rebel extends Base {
      @Scheduled({ initialDelay: 20 })
      override run() {
        super.run();
      }
    }
    await start(Heir, Rebel);
    await advance(100);
    expect(trace).toEqual(['Heir 10', 'Rebel 20']);
  });

  test('needs no decorator syntax', async () => {
    const run = vi.fn();
    class Jobs {
      run() {
        run();
      }
    }
    describeClass(Jobs, { methods: { run: { annotations: [Scheduled({ fixedRate: 100 })] } } });
    await start(Jobs);
    await advance(150);
    expect(run).toHaveBeenCalledTimes(2);
  });
});
