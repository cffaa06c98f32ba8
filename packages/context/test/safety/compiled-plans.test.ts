import { Advisor, methodsOf } from '@vernal/aop';
import { containerOf } from '@vernal/beans/internal';
import {
  all,
  ApplicationContext,
  Autowired,
  describeClass,
  inner,
  optional,
  provider,
  ref,
  value,
} from '@vernal/context';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { runs, silent, timeout, turn } from './runs.js';

const KINDS = ['key', 'key', 'name', 'optional', 'all', 'provider', 'value', 'inner', 'constant'];
const STEPS = [
  'build',
  'factory',
  'set',
  'afterPropertiesSet',
  'before',
  'after',
  'built',
  'properties',
];
const input = fc.record({ to: fc.nat(5), kind: fc.constantFrom(...KINDS) });
const inputs = fc.array(input, { maxLength: 2 });

const node = fc.record({
  scope: fc.constantFrom('prototype', 'prototype', 'request', 'request', 'singleton', 'job'),
  autowired: fc.option(fc.nat(5), { freq: 2 }),
  built: fc.constantFrom('class', 'class', 'factory', 'method'),
  args: inputs,
  fields: inputs,
  properties: inputs,
  callbacks: fc.subarray(['setBeanName', 'afterPropertiesSet', Symbol.dispose]),
  proxied: fc.boolean(),
});

/** Something unusual that happens the nth time that a bean reaches a step. */
const surprise = fc.record({
  bean: fc.nat(5),
  step: fc.constantFrom(...STEPS),
  nth: fc.integer({ min: 1, max: 4 }),
  what: fc.constantFrom('throw', 'promise', 'reject', 'null', 'replace', 'look up', 'own callback'),
  other: fc.nat(5),
});

const action = fc.oneof(
  {
    weight: 12,
    arbitrary: fc.record({ get: fc.nat(1), isSync: fc.boolean(), isAmbient: fc.boolean() }),
  },
  { weight: 1, arbitrary: fc.record({ addProcessor: fc.constant(true) }) },
  { weight: 1, arbitrary: fc.record({ edit: fc.nat(5) }) },
  { weight: 1, arbitrary: fc.record({ rival: fc.nat(5), primary: fc.boolean() }) },
  { weight: 1, arbitrary: fc.record({ destroy: fc.nat(5) }) },
);

const scenario = fc.record({
  nodes: fc.array(node, { minLength: 1, maxLength: 6 }),
  surprises: fc.array(surprise, { maxLength: 3 }),
  hasProcessor: fc.boolean(),
  hooks: fc.constantFrom(undefined, undefined, 'keeping', 'adding'),
  actions: fc.array(action, { minLength: 3, maxLength: 9 }),
});

class Recording {
  trace = [];
  job = new Map();
  jobCallbacks = new Map();
  #counts = new Map();

  constructor({ nodes, surprises, hasProcessor, hooks }, isGeneral) {
    Object.assign(this, { nodes, surprises });
    this.context = new ApplicationContext({ logger: silent });
    if (isGeneral) containerOf(this.context.beanFactory).configure({ compile: undefined });
    this.classes = nodes.map((it, at) => this.#class(it, at));
    nodes.forEach((it, at) => this.#define(it, at));
    if (hasProcessor) this.context.addBeanPostProcessor(this.processor());
    if (hooks) this.context.addBeanPostProcessor(this.#populationHooks(hooks === 'adding'));
    this.context.registerScope('job', this.#jobScope());
  }

  #jobScope() {
    const { job, jobCallbacks } = this;
    return {
      get: (name, create) => job.get(name) ?? job.set(name, create()).get(name),
      remove: (name) => void job.delete(name),
      registerDestructionCallback: (name, callback) => void jobCallbacks.set(name, callback),
    };
  }

  #populationHooks(adds) {
    const isOurs = (name) => /^b\d$/.test(name);
    return {
      postProcessAfterInstantiation: (bean, name) =>
        !isOurs(name) || (this.step(Number(name[1]), 'built', bean, true) ?? false),
      postProcessProperties: (values, bean, name) => {
        if (!isOurs(name)) return values;
        if (adds) values.p1 = 'added';
        const result = this.step(
          Number(name[1]),
          'properties',
          bean,
          undefined,
          Object.keys(values),
        );
        return result?.label ? { p0: result.label } : result;
      },
    };
  }

  show(it) {
    if (Array.isArray(it)) return `[${it.map((each) => this.show(each))}]`;
    return it?.getObject ? 'provider' : String(it?.label ?? it);
  }

  count(what) {
    return this.#counts.set(what, (this.#counts.get(what) ?? 0) + 1).get(what);
  }

  /** Traces a step, and gives what the step is to return. */
  step(at, step, self, usual, ...given) {
    this.trace.push(`${self.label} ${step} ${this.show(given)}`);
    const nth = this.count(`${at} ${step}`);
    const { what, other } =
      this.surprises.find((it) => it.bean === at && it.step === step && it.nth === nth) ?? {};
    const mayReturn = step !== 'build' && step !== 'set';
    if (what === 'throw') throw new Error(`${self.label} ${step}`);
    if (what === 'look up')
      this.trace.push(this.show(this.context.getBean(`b${other % this.nodes.length}`)));
    if (what === 'own callback' && step === 'build')
      self.setBeanFactory = () => this.trace.push('own');
    if (what === 'promise' && mayReturn) return Promise.resolve(usual);
    if (what === 'reject' && mayReturn) return Promise.reject(new Error(`${self.label} ${step}`));
    if (what === 'replace') return { label: `wrapped ${self.label}` };
    return what === 'null' ? null : usual;
  }

  processor() {
    const hook = (step) => (bean, name) =>
      /^b\d$/.test(name) ? this.step(Number(name[1]), step, bean, bean) : undefined;
    return {
      postProcessBeforeInitialization: hook('before'),
      postProcessAfterInitialization: hook('after'),
    };
  }

  #class({ callbacks }, at) {
    const step = this.step.bind(this, at);
    const label = () => `b${at}#${this.count(at)}`;
    class Bean {
      constructor(...args) {
        this.label = label();
        step('build', this, undefined, ...args);
      }
      static make(...args) {
        const bean = new Bean(...args);
        return step('factory', bean, bean);
      }
      work() {}
    }
    for (const name of callbacks) {
      Bean.prototype[name] = function () {
        return step(String(name), this);
      };
    }
    for (const name of ['f0', 'f1', 'p0', 'p1', 'found']) {
      Object.defineProperty(Bean.prototype, name, {
        set(given) {
          step('set', this, undefined, name, given);
        },
      });
    }
    return Bean;
  }

  #entry(from, { to, kind }) {
    const at = from + 1 + (to % Math.max(1, this.nodes.length - from - 1));
    const key = this.classes[at];
    if (!key || kind === 'constant') return kind === 'value' ? value('#{1 + 1}', Number) : 'text';
    const entries = {
      key,
      name: ref(`b${at}`),
      optional: optional(key),
      all: all(key),
      provider: provider(key),
    };
    return entries[kind] ?? (kind === 'inner' ? inner({ class: key }) : value(`#{b${at}?.label}`));
  }

  #define({ scope, built, args, fields, properties, proxied, autowired }, at) {
    const Bean = this.classes[at];
    const methods = fields.map((it, index) => [`f${index}`, it]);
    for (const [name, it] of methods) {
      const entry = this.#entry(at, it);
      if (entry !== 'text') Autowired(entry)(Bean.prototype, name, undefined);
    }
    const found = autowired === null ? 'text' : this.#entry(at, { to: autowired, kind: 'key' });
    describeClass(Bean, { properties: { p1: Object, found: found === 'text' ? String : found } });
    const ways = { class: {}, factory: { factory: Bean.make }, method: { factoryMethod: 'make' } };
    this.context.registerBean(Bean, {
      name: `b${at}`,
      ...ways[built],
      scope,
      lazy: true,
      autowire: autowired === null ? 'no' : 'byType',
      inject: args.map((it) => this.#entry(at, it)),
      properties: Object.fromEntries(
        properties.map((it, index) => [`p${index}`, this.#entry(at, it)]),
      ),
    });
    if (!proxied) return;
    const advisor = { pointcut: methodsOf(Bean), advice: { invoke: (call) => call.proceed() } };
    this.context.registerBean(Advisor, {
      name: `advisor${at}`,
      factory: () => new Advisor(advisor),
    });
  }

  async perform({ get, isSync, isAmbient, addProcessor, edit, rival, primary, destroy }) {
    const { context, classes } = this;
    const index = (get ?? edit ?? rival ?? destroy ?? 0) % classes.length;
    if (addProcessor) return context.addBeanPostProcessor(this.processor());
    if (destroy !== undefined) return context.beanFactory.destroySingleton(`b${index}`);
    if (edit !== undefined) {
      return context.beanFactory.updateBeanDefinition(`b${index}`, (it) => ({
        ...it,
        properties: { p0: 'edited' },
      }));
    }
    if (rival !== undefined) {
      return context.registerBean(classes[index], {
        name: `rival${this.count('rival')}`,
        primary,
        scope: 'prototype',
      });
    }
    await context.runInScope('request', async (scope) => {
      const from = isAmbient ? context : scope;
      for (const target of [classes[index], `b${index}`]) {
        await this.attempt(() => (isSync ? from.getBean(target) : from.getBeanAsync(target)));
        await turn();
      }
    });
    for (const callback of [...this.jobCallbacks.values()].reverse()) await callback();
    this.job.clear();
    this.jobCallbacks.clear();
  }

  async attempt(work) {
    try {
      this.trace.push(`gave ${this.show(await work())}`);
    } catch (error) {
      // A generated name has a number in it that means nothing.
      const { name, code, path, message, cause } = error;
      this.trace.push(
        JSON.stringify([name, code, path, message, cause?.message]).replace(/\)#\d+/g, ')'),
      );
    }
  }
}

async function record(spec, isGeneral) {
  const recording = new Recording(spec, isGeneral);
  await recording.context.refresh();
  for (const each of spec.actions) await recording.attempt(() => recording.perform(each));
  const edges = spec.nodes.map((_, at) =>
    recording.context.beanFactory.getDependentBeans(`b${at}`),
  );
  await recording.attempt(() => recording.context.close());
  return {
    trace: recording.trace,
    edges: edges.map((names) => names.filter((it) => it[0] !== '(').sort()),
  };
}

const property = fc.asyncProperty(scenario, async (spec) => {
  expect(await record(spec, false)).toEqual(await record(spec, true));
});

describe('a compiled plan gives the trace and errors of the interpreted steps', () => {
  afterEach(() => vi.unstubAllGlobals());

  it(
    'as generated code',
    async () => {
      let generated = 0;
      vi.stubGlobal(
        'Function',
        new Proxy(Function, { construct: (type, args) => (generated++, new type(...args)) }),
      );
      await fc.assert(property, runs(500));
      expect(generated).toBeGreaterThan(100);
    },
    timeout,
  );

  // Last, since a refusal is remembered for the life of the process.
  it(
    'as closures, where generating code is forbidden',
    async () => {
      let refused = 0;
      const refuse = () => {
        refused++;
        throw new EvalError('forbidden');
      };
      vi.stubGlobal('Function', new Proxy(Function, { construct: refuse }));
      await fc.assert(property, runs(500));
      expect(refused).toBe(1);
    },
    timeout,
  );
});
