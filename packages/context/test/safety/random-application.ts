// A random application whose beans record all that happens to them.
import { Advisor, methodsOf } from '@vernal/aop';
import { ApplicationContext, ref } from '@vernal/context';
import fc from 'fast-check';
import { silent, turn } from './runs.js';

export const weighted = (weights) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([value, times]) => Array(times).fill(value)));

const edge = fc.record({
  to: fc.nat(6),
  kind: weighted({ property: 5, argument: 2, dependsOn: 1, inFactory: 1, inInit: 1 }),
});

const node = fc.record({
  scope: weighted({ singleton: 6, prototype: 1, request: 2 }),
  built: weighted({ class: 3, factory: 1, asyncFactory: 3, factoryBean: 1 }),
  lazy: fc.boolean(),
  asyncInit: fc.boolean(),
  asyncHook: fc.boolean(),
  asyncDispose: fc.boolean(),
  proxied: fc.boolean(),
  edges: fc.array(edge, { maxLength: 3 }),
});

const fault = fc.record({
  bean: fc.nat(6),
  step: fc.constantFrom('build', 'set', 'init', 'hook', 'dispose'),
  once: fc.boolean(),
});

export const specification = fc
  .record({
    nodes: fc.array(node, { minLength: 1, maxLength: 7 }),
    // Left to chance, nearly every graph would have a cycle that cannot resolve.
    shape: weighted({ acyclic: 2, propertyCycles: 3, anything: 1 }),
    faults: fc.oneof(fc.constant([]), fc.array(fault, { maxLength: 2 })),
    concurrency: fc.constantFrom(1, 2, Infinity),
  })
  .map(({ nodes, shape, ...rest }) => ({ ...rest, shape, nodes: restrict(nodes, shape) }));

function restrict(nodes, shape) {
  const isPlainSingleton = ({ scope, built }) => scope === 'singleton' && built !== 'factoryBean';
  return nodes.map((it, from) => {
    const edges = it.edges
      .map(({ to, kind }) => ({ to: to % nodes.length, kind }))
      .filter(({ kind }) => kind !== 'inFactory' || it.built === 'asyncFactory')
      .filter(({ to, kind }) => {
        if (shape === 'anything') return true;
        if (nodes[to].scope === 'request' && it.scope !== 'request') return false;
        if (shape === 'acyclic') return to > from;
        // Cycles of properties among plain singletons, and any edge into what has no edges.
        const isLeaf = nodes[to].edges.length === 0 && to !== from;
        return isLeaf || (kind === 'property' && isPlainSingleton(nodes[to]));
      });
    return { ...it, edges, name: `b${from}` };
  });
}

/** Releases the scheduled steps in the scheduler's order, until none is left. */
export async function drain(scheduler) {
  for (await turn(); scheduler.count() > 0; await turn()) await scheduler.waitNext(1);
}

export class Fault extends Error {}

export class RandomApplication {
  /** The state of every instance that was ever built. */
  instances = [];
  violations = [];
  failedDisposals = 0;
  #spent = new Set();

  constructor(spec, pause, onStart) {
    this.spec = spec;
    this.pause = pause;
    this.context = new ApplicationContext({ concurrency: spec.concurrency, logger: silent });
    this.context.registerBeanDefinition('first', { factory: () => (onStart(), 'started') });
    const classes = spec.nodes.map((it) => this.#define(it));
    spec.nodes.forEach(({ proxied, name }, at) => {
      if (!proxied) return;
      const advisor = {
        pointcut: methodsOf(classes[at]),
        advice: { invoke: (it) => it.proceed() },
      };
      this.context.registerBean(Advisor, {
        name: `advise-${name}`,
        factory: () => new Advisor(advisor),
      });
    });
    this.context.addBeanPostProcessor({
      postProcessAfterInitialization: (bean) => {
        const state = bean?.state;
        if (!state) return undefined;
        return this.#step(
          state.node,
          'hook',
          state.node.asyncHook,
          () => void (state.isFinished = state.isInitialized),
        );
      },
    });
  }

  noteAbort() {
    this.wasAborted = true;
    for (const state of this.instances) state.wasFinishedAtAbort = state.isFinished;
  }

  require(condition, message) {
    if (!condition) this.violations.push(message);
  }

  /** Whether each of the two beans needs the other, by any kind of edge. */
  inOneCycle(a, b) {
    return this.#reaches(a, b) && this.#reaches(b, a);
  }

  /** Every instance that a bean holds, directly or not, and itself. */
  closure(bean) {
    const found = new Set([bean.state]);
    for (const state of found) for (const { bean: held } of state.held) found.add(held.state);
    return [...found];
  }

  #reaches(from, to) {
    const found = new Set([from]);
    for (const at of found) for (const it of at.edges) found.add(this.spec.nodes[it.to]);
    return found.has(to);
  }

  #step(node, step, isAsync, action) {
    const run = () => {
      const planned = this.spec.faults.find(
        (it) => it.step === step && this.spec.nodes[it.bean] === node && !this.#spent.has(it),
      );
      if (!planned) return action();
      if (planned.once) this.#spent.add(planned);
      if (step === 'dispose') this.failedDisposals++;
      throw new Fault(`${node.name} ${step}`);
    };
    return isAsync ? this.pause().then(run) : run();
  }

  #define(node) {
    const { context } = this;
    const targets = (kind) => node.edges.filter((it) => it.kind === kind).map(({ to }) => `b${to}`);
    const step = this.#step.bind(this, node);
    const lookUp = async (state, kind) => {
      for (const name of targets(kind)) {
        await this.pause();
        state.held.push({ kind, bean: await context.beanFactory.getBeanAsync(name) });
      }
    };
    const begin = (args) => {
      const state = { node, held: args.map((bean) => ({ kind: 'argument', bean })), disposals: 0 };
      this.instances.push(state);
      return state;
    };
    const init = (state) => this.#init(state, step, lookUp);
    const dispose = (state) => this.#dispose(state, step);

    class Bean {
      constructor(...args) {
        step('build', false, () => (this.state = args[0]?.node ? args[0] : begin(args)));
      }
      work() {}
      afterPropertiesSet() {
        return init(this.state);
      }
      [Symbol.asyncDispose]() {
        return dispose(this.state);
      }
    }
    const properties = {};
    targets('property').forEach((name, at) => {
      properties[`p${at}`] = ref(name);
      Object.defineProperty(Bean.prototype, `p${at}`, {
        set(bean) {
          step('set', false, () => this.state.held.push({ kind: 'property', bean }));
        },
      });
    });
    class Product {
      work() {}
    }
    class Factory extends Bean {
      getObjectType() {
        return Product;
      }
      async getObject() {
        await step('getObject', true, () => {});
        return Object.assign(new Product(), { state: this.state });
      }
    }
    const opened = (bean) => ((bean.state.isOpen = true), bean);
    const ways = {
      class: { class: Bean },
      factoryBean: { class: Factory },
      factory: { provides: [Bean], factory: (...args) => opened(new Bean(...args)) },
      asyncFactory: {
        provides: [Bean],
        factory: async (...args) => {
          const state = begin(args);
          await lookUp(state, 'inFactory');
          await this.pause();
          return opened(new Bean(state));
        },
      },
    };
    context.registerBeanDefinition(node.name, {
      ...ways[node.built],
      scope: node.scope,
      lazy: node.lazy,
      inject: targets('argument').map((name) => ref(name)),
      dependsOn: targets('dependsOn'),
      properties,
    });
    return node.built === 'factoryBean' ? Product : Bean;
  }

  #init(state, step, lookUp) {
    const { node } = state;
    for (const { bean } of state.held) {
      const isReady = bean.state.isFinished || this.inOneCycle(node, bean.state.node);
      this.require(isReady, `${node.name} was initialized before ${bean.state.node.name}`);
    }
    const end = () =>
      step('init', node.asyncInit, () => void (state.isOpen = state.isInitialized = true));
    return node.edges.some(({ kind }) => kind === 'inInit')
      ? lookUp(state, 'inInit').then(end)
      : end();
  }

  #dispose(state, step) {
    const { node } = state;
    state.disposals++;
    for (const holder of this.instances) {
      // Spring records no dependency for a lookup in an init method.
      const holds = holder.held.some(({ kind, bean }) => kind !== 'inInit' && bean.state === state);
      const isManagedAlike = holder.node.scope === node.scope;
      // An abort does not wait, so what was pending then is disposed late.
      if (this.wasAborted && !holder.wasFinishedAtAbort) continue;
      if (!holds || !holder.isOpen || !isManagedAlike || this.inOneCycle(node, holder.node))
        continue;
      this.require(
        holder.isClosed,
        `${node.name} was disposed before its dependent ${holder.node.name}`,
      );
    }
    const close = () => {
      state.isClosed = true;
      step('dispose', false, () => {});
    };
    return node.asyncDispose ? this.pause().then(close) : close();
  }
}
