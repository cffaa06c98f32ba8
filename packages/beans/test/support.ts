import { BeanFactory, ScopeNotActiveError } from '@vernal/beans';
import { expect } from 'vitest';

/** Keeps its arguments, and has two properties of no type. */
export class Box {
  value;
  other;

  constructor(...args) {
    this.args = args;
  }
}

export class Animal {}
export class Dog extends Animal {}
export class Cat extends Animal {}

/** A factory with these definitions, by name. */
export function factoryOf(definitions = {}, options = undefined) {
  const factory = new BeanFactory(options);
  for (const [name, definition] of Object.entries(definitions)) {
    factory.registerBeanDefinition(name, definition);
  }
  return factory;
}

/** The first argument that a bean gets for this entry of `inject`. */
export function injected(factory, entry) {
  const name = `holder${factory.getBeanDefinitionNames().length}`;
  factory.registerBeanDefinition(name, { inject: [entry], factory: (got) => ({ got }) });
  return factory.getBean(name).got;
}

/** What the action throws, which must be of exactly this class and not of a subclass. */
export function thrownBy(action, type) {
  try {
    action();
  } catch (error) {
    return exactly(error, type);
  }
  return expect.unreachable(`Expected a ${type.name}, but nothing was thrown.`);
}

/** As `thrownBy`, for a promise. */
export const rejectionOf = (promise, type) =>
  promise.then(
    () => expect.unreachable(`Expected a ${type.name}, but the promise was fulfilled.`),
    (error) => exactly(error, type),
  );

function exactly(error, type) {
  expect(error.constructor, error.stack).toBe(type);
  return error;
}

export const thrower = (error) => () => {
  throw error;
};

/** `signature({ id: Number, name: String })` declares those two parameters. */
export const signature = (parameters = {}, rest = {}) => ({
  parameters: Object.entries(parameters).map(([name, type]) => ({ name, type })),
  ...rest,
});

/** `constructorArgs` that have only values. */
export const plainArgs = (...values) => values.map((value) => ({ value }));

/** A class whose instances note their initialization and disposal, under their bean names. */
export function tracing() {
  const [started, disposed] = [[], []];
  class Traced extends Box {
    setBeanName(name) {
      this.beanName = name;
    }
    afterPropertiesSet() {
      started.push(this.value === 'inner' ? 'inner' : this.beanName);
    }
    [Symbol.dispose]() {
      disposed.push(this.value === 'inner' ? 'inner' : this.beanName);
    }
  }
  return { Traced, started, disposed };
}

/** A `FactoryBean` class for dogs that counts what it does. `methods` add to or replace its own. */
export function dogMaker(methods = {}) {
  class DogMaker {
    static built = 0;
    made = 0;

    constructor() {
      DogMaker.built++;
    }
    getObject() {
      this.made++;
      return new Dog();
    }
    getObjectType() {
      return Dog;
    }
  }
  Object.assign(DogMaker.prototype, methods);
  return DogMaker;
}

/** Answers to every name with a function, as a mock or an RPC client does. */
export function catchAll(calls, target = {}) {
  return new Proxy(target, { get: (_, name) => () => void calls.push(name), has: () => true });
}

/** A custom scope that keeps its beans in a map until it is ended. */
export class MapScope {
  beans = new Map();
  callbacks = new Map();
  active = true;

  get(name, create) {
    if (!this.active) throw new ScopeNotActiveError('SCOPE_NOT_ACTIVE', 'No session is open.');
    if (!this.beans.has(name)) this.beans.set(name, create());
    return this.beans.get(name);
  }

  remove(name) {
    const bean = this.beans.get(name);
    this.beans.delete(name);
    this.callbacks.delete(name);
    return bean;
  }

  registerDestructionCallback(name, callback) {
    this.callbacks.set(name, callback);
  }

  async end() {
    for (const callback of this.callbacks.values()) await callback();
    this.beans.clear();
    this.callbacks.clear();
  }
}

/** A processor that notes each hook that it gets as `hook name`, and changes nothing. */
export function recordingProcessor(log) {
  const note = (hook) => (_, name) => void log.push(`${hook} ${name}`);
  return {
    postProcessBeforeInstantiation: note('beforeInstantiation'),
    postProcessMergedBeanDefinition: (_, type, name) => note('merged')(type, name),
    getEarlyBeanReference: note('early'),
    postProcessAfterInstantiation: note('afterInstantiation'),
    postProcessProperties: (_, bean, name) => note('properties')(bean, name),
    postProcessBeforeInitialization: note('before'),
    postProcessAfterInitialization: note('after'),
    postProcessBeforeDestruction: note('destruction'),
  };
}

export function recordingLogger() {
  const lines = { debug: [], warn: [], error: [] };
  const writer = (level) => (message) => void lines[level].push(message);
  return { lines, debug: writer('debug'), warn: writer('warn'), error: writer('error') };
}
