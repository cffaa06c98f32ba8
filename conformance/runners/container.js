// Runs a case of ../container/README.md.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as beans from '@vernal/beans';
import { XmlBeanDefinitionReader } from '@vernal/beans/xml';
import { describeClass, Environment, PRIORITY_ORDERED } from '@vernal/core';
import { createFixtures, metadata } from '../container/fixtures.mjs';

const SCHEMAS = 'http://www.springframework.org/schema';
const PREFIXES = ['p', 'c', 'aop', 'context'].map((it) => `xmlns:${it}="${SCHEMAS}/${it}"`);

/** A subclass comes before its base, so the first that fits is the most specific. */
const ERROR_KINDS = [
  'NoUniqueBeanDefinition',
  'NoSuchBeanDefinition',
  'BeanCurrentlyInCreation',
  'BeanIsAbstract',
  'BeanIsNotAFactory',
  'BeanNotOfRequiredType',
  'TypeMismatch',
  'InvalidProperty',
  'CannotLoadBeanClass',
  'BeanDefinitionStore',
  'BeanDefinitionValidation',
  'BeanExpression',
  'BeanCreation',
];

const SILENT = { warn() {}, error() {} };

export async function run(testCase) {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-case-'));
  try {
    writeDocuments(testCase, folder);
    const scenario = new Scenario(testCase, folder);
    const results = [];
    for (const [operation, ...args] of testCase.steps) {
      results.push(await scenario.perform(operation, args));
    }
    return results;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function writeDocuments({ xml, parentXml, files }, folder) {
  const all = { ...files, '(main).xml': xml, '(parent).xml': parentXml ?? '' };
  for (const [name, text] of Object.entries(all)) {
    const document = `<beans xmlns="${SCHEMAS}/beans" ${PREFIXES.join(' ')}>${text}</beans>`;
    writeFileSync(join(folder, name), name.endsWith('.xml') ? document : text);
  }
}

class Scenario {
  scope = new KeyedScope();
  /** The context or the bare factory under test, and its parent. */
  container;
  parent;
  eventNames = new Map();

  constructor(testCase, folder) {
    this.testCase = testCase;
    this.folder = folder;
    this.fixtures = createFixtures({ fail: testCase.options.fail, host: hostFor(this) });
    this.classes = this.fixtures.classes;
    describeFixtures(this.classes);
  }

  get factory() {
    return this.container instanceof beans.BeanFactory
      ? this.container
      : this.container.beanFactory;
  }

  async perform(operation, args) {
    if (!Object.hasOwn(STEPS, operation)) throw new Error(`There is no step '${operation}'.`);
    const result = {};
    try {
      const value = await STEPS[operation](this, ...args);
      if (value !== undefined) result.value = value;
    } catch (error) {
      result.error = kindOf(error, this.fixtures.Failure);
    }
    const trace = this.fixtures.drain();
    return trace.length > 0 ? { ...result, trace } : result;
  }

  /** Sets up the parent, if there is one, and then the container under test. */
  async open(create, start) {
    const { fail: _fail, profiles = [], env = {}, ...flags } = this.testCase.options;
    const options = { allowBeanDefinitionOverriding: true, ...flags, logger: SILENT };
    const settings = (file, parent) => ({
      file: join(this.folder, file),
      options: { ...options, classes: this.classes, parent },
      environment: new Environment({ properties: env, activeProfiles: profiles }),
    });
    if (this.testCase.parentXml !== undefined) {
      const ofParent = settings('(parent).xml');
      await start((this.parent = create(ofParent)), ofParent);
    }
    const own = settings('(main).xml', this.parent);
    this.container = create(own);
    this.container.registerScope('custom', this.scope);
    await start(this.container, own);
  }
}

const shown =
  (get) =>
  (scenario, ...args) =>
    scenario.fixtures.show(get(scenario, ...args));

const STEPS = {
  async refresh(scenario) {
    const events = await import('@vernal/context');
    const { XmlApplicationContext } = await import('@vernal/context/xml');
    for (const name of ['Refreshed', 'Started', 'Stopped', 'Closed']) {
      scenario.eventNames.set(events[`Context${name}Event`], name.toLowerCase());
    }
    await scenario.open(
      ({ file, options, environment }) =>
        new XmlApplicationContext([file], { ...options, environment }),
      (context) => context.refresh(),
    );
  },
  load: (scenario) =>
    scenario.open(
      ({ options }) => new beans.BeanFactory(options),
      (factory, { file, environment }) =>
        new XmlBeanDefinitionReader(factory, { environment }).loadBeanDefinitions(file),
    ),
  addProcessor: ({ factory }, name) => factory.addBeanPostProcessor(factory.getBean(name)),
  preInstantiateSingletons: ({ factory }) => factory.preInstantiateSingletons(),

  getBean: shown(({ container }, name) => container.getBean(name)),
  getBeanAs: shown(({ container, classes }, name, type) => container.getBean(name, classes[type])),
  getBeanByType: shown(({ container, classes }, type) => container.getBean(classes[type])),
  getBeanWithArgs: shown(({ container }, name, ...args) => container.getBean(name, { args })),
  call: shown(({ container }, name, method) => container.getBean(name)[method]()),
  read: shown(({ container }, name, property) => container.getBean(name)[property]),

  getBeanNamesForType: ({ container, classes }, type, includeNonSingletons, allowEagerInit) =>
    container.getBeanNamesForType(classes[type], { includeNonSingletons, allowEagerInit }),
  getAliases: ({ factory }, name) => factory.getAliases(name).sort(),
  getDependentBeans: ({ factory, fixtures }, name) =>
    factory.getDependentBeans(name).filter(fixtures.isPlainName).sort(),
  containsBean: ({ container }, name) => container.containsBean(name),
  isSingleton: ({ factory }, name) => factory.isSingleton(name),
  isPrototype: ({ factory }, name) => factory.isPrototype(name),
  getType: ({ factory, classes }, name) => fixtureName(factory.getType(name), classes),

  switchScope: ({ scope }, key) => scope.switchTo(key),
  endScope: ({ scope }) => scope.end(),
  publish: ({ container }, name) => container.publishEvent(new NamedEvent(name)),
  publishInParent: ({ parent }, name) => parent.publishEvent(new NamedEvent(name)),
  start: ({ container }) => container.start(),
  stop: ({ container }) => completing(container.stop()),
  close: ({ container }) => close(container),
  closeParent: ({ parent }) => close(parent),
};

function close(container) {
  const isBare = container instanceof beans.BeanFactory;
  return completing(isBare ? container.destroySingletons() : container.close());
}

/** Spring logs what fails while it stops or closes. Vernal goes on too, and then rejects. */
async function completing(promise) {
  try {
    await promise;
  } catch (error) {
    if (!(error instanceof AggregateError)) throw error;
  }
}

function kindOf(error, Failure) {
  let root = error;
  while (root?.cause !== undefined) root = root.cause;
  if (root instanceof Failure) return 'FixtureFailure';
  // Spring wraps its BeanInstantiationException, which the recordings have no kind for.
  if (error instanceof beans.BeanInstantiationError) return 'BeanCreation';
  const kind = ERROR_KINDS.find((name) => error instanceof beans[`${name}Error`]);
  if (kind || error instanceof beans.BeansError) return kind ?? 'IllegalState';
  return `unexpected: ${error?.stack ?? error}`;
}

/** The name of the nearest fixture class, so that a generated subclass counts as its base. */
function fixtureName(type, classes) {
  for (let at = type; at; at = Object.getPrototypeOf(at)) {
    const name = Object.keys(classes).find((candidate) => classes[candidate] === at);
    if (name) return name;
  }
  return type && type.name;
}

class NamedEvent {
  constructor(name) {
    this.name = name;
  }
}

function hostFor({ eventNames }) {
  const edit = (factory, name, changes) =>
    factory.updateBeanDefinition(name, (definition) => ({ ...definition, ...changes(definition) }));
  return {
    publish: (context, name) => context.publishEvent(new NamedEvent(name)),
    eventName: (event) =>
      event instanceof NamedEvent ? event.name : eventNames.get(event.constructor),
    setPropertyValue: (factory, name, property, value) =>
      edit(factory, name, ({ properties }) => ({
        properties: { ...properties, [property]: value },
      })),
    setScope: (factory, name, scope) => edit(factory, name, () => ({ scope })),
    setLazy: (factory, name) => edit(factory, name, () => ({ lazy: true })),
    define: (registry, name, className, tag) =>
      registry.registerBeanDefinition(name, {
        class: className,
        constructorArgs: [{ index: 0, value: tag }],
        disposeOnFailure: false,
      }),
  };
}

function describeFixtures(classes) {
  const simple = { any: Object, string: String, number: Number, boolean: Boolean };
  const typeOf = (name) => {
    const [, collection, element] = /^(list|map)<(.+)>$/.exec(name) ?? [];
    if (!collection) return simple[name] ?? classes[name];
    return collection === 'list' ? [typeOf(element)] : { map: typeOf(element) };
  };
  const signatureOf = ({ parameters, returns }) => ({
    parameters: Object.entries(parameters).map(([name, type]) => ({
      name: name.replace('?', ''),
      type: typeOf(type),
      optional: name.endsWith('?'),
    })),
    ...(returns && { returns: typeOf(returns) }),
  });
  const mapValues = (object = {}, convert) =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value)]));

  for (const [name, declared] of Object.entries(metadata)) {
    describeClass(classes[name], {
      name,
      provides: declared.priorityOrdered ? [PRIORITY_ORDERED] : [],
      constructors: declared.parameters && [signatureOf(declared)],
      properties: mapValues(declared.properties, typeOf),
      methods: mapValues(declared.methods, signatureOf),
      staticMethods: mapValues(declared.staticMethods, signatureOf),
    });
  }
}

/** The scope `custom`: one bucket of beans and destruction callbacks for each key. */
class KeyedScope {
  #buckets = new Map();
  #current;

  constructor() {
    this.switchTo('1');
  }

  switchTo(key) {
    if (!this.#buckets.has(key)) this.#buckets.set(key, { beans: new Map(), callbacks: [] });
    this.#current = this.#buckets.get(key);
  }

  get(name, create) {
    const { beans } = this.#current;
    if (!beans.has(name)) beans.set(name, create());
    return beans.get(name);
  }

  remove(name) {
    const bucket = this.#current;
    const bean = bucket.beans.get(name);
    bucket.beans.delete(name);
    bucket.callbacks = bucket.callbacks.filter((entry) => entry.name !== name);
    return bean;
  }

  registerDestructionCallback(name, callback) {
    this.#current.callbacks.push({ name, callback });
  }

  async end() {
    const bucket = this.#current;
    for (const { callback } of [...bucket.callbacks]) await callback();
    bucket.callbacks = [];
    bucket.beans.clear();
  }
}
