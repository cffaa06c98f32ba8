// The contexts of a random wiring, and the scopes that its callers work in.
import { Advisor, methodsOf } from '@vernal/aop';
import { ApplicationContext } from '@vernal/context';
import { AsyncLocalStorage } from 'node:async_hooks';
import { Fault } from './random-application.js';
import { BeanKind } from './random-beans.js';
import { Ledger } from './random-ledger.js';
import { graphOf } from './random-wiring.js';
import { gate, silent } from './runs.js';

const visits = new AsyncLocalStorage();

/** One request scope, and one tenant of the custom scope, which outlives it. */
class Visit {
  beans = new Map();
  disposers = new Map();

  constructor(context) {
    this.request = context.createScope('request');
  }

  /** Calls `work` for this tenant. The request is ambient only on demand. */
  run(isAmbient, work) {
    return visits.run(this, () => (isAmbient ? this.request.run(work) : work()));
  }

  close() {
    return (this.closing ??= this.request.close().finally(async () => {
      this.isOver = true;
      for (const dispose of [...this.disposers.values()].reverse()) await dispose();
    }));
  }
}

/** The custom scope of docs/scopes.md, with the current tenant in an `AsyncLocalStorage`. */
const tenantScope = {
  get(name, create) {
    const visit = visits.getStore();
    if (!visit || visit.isOver) throw new Fault('no tenant');
    if (!visit.beans.has(name)) visit.beans.set(name, create());
    return visit.beans.get(name);
  },
  remove(name) {
    const { beans, disposers } = visits.getStore();
    const bean = beans.get(name);
    beans.delete(name);
    disposers.delete(name);
    return bean;
  },
  registerDestructionCallback(name, callback) {
    visits.getStore().disposers.set(name, callback);
  },
};

export class RandomContexts {
  ledger = new Ledger();
  visits = [];
  /** Opens when the lowest context begins on its singletons. */
  begun = gate();

  constructor(spec, pause) {
    Object.assign(this, { spec, pause, hasProcessor: spec.processor !== 'none' });
    this.nodes = graphOf(spec);
    this.named = this.nodes.filter(({ owner }) => !owner);
    this.kinds = new Map(this.nodes.map((node) => [node, new BeanKind(node, this)]));
    for (const kind of this.kinds.values()) kind.link();
    this.parent = this.#newContext();
    this.child = spec.hasChild ? this.#newContext(this.parent) : undefined;
    this.lowest = this.child ?? this.parent;
    this.lowest.registerBeanDefinition('first', { factory: () => (this.begun.open(), 'begun') });
    for (const node of this.named) this.define(node);
    for (const node of this.nodes.filter(({ advised }) => advised)) this.#advise(node);
  }

  kindOf(node) {
    return this.kinds.get(node);
  }

  contextOf(node) {
    return node.inChild ? this.child : this.parent;
  }

  faultsOf(node) {
    return this.spec.faults.filter(({ bean }) => this.nodes[bean % this.nodes.length] === node);
  }

  currentVisit() {
    return visits.getStore();
  }

  openVisit() {
    this.visits.push(new Visit(this.lowest));
    return this.visits.at(-1);
  }

  define(node) {
    const { beanFactory } = this.contextOf(node);
    beanFactory.registerBeanDefinition(node.name, this.kindOf(node).definition());
  }

  #newContext(parent) {
    const { concurrency, processor } = this.spec;
    const options = { parent, concurrency, logger: silent, allowBeanDefinitionOverriding: true };
    const context = new ApplicationContext(options);
    context.registerScope('tenant', tenantScope);
    const postProcessAfterInitialization = ({ life }) => {
      if (!life) return undefined;
      const end = () => this.kindOf(life.node).process(life);
      return processor === 'async' ? this.pause().then(end) : end();
    };
    if (this.hasProcessor) context.addBeanPostProcessor({ postProcessAfterInitialization });
    return context;
  }

  #advise(node) {
    const pointcut = methodsOf(this.kindOf(node).type);
    this.contextOf(node).registerBean(Advisor, {
      name: `advise-${node.name}`,
      factory: () => new Advisor({ pointcut, advice: { invoke: (call) => call.proceed() } }),
    });
  }
}
