import { ClassResolver, type BeanExpressionResolver, type Key, type Logger } from '@vernal/core';
import {
  defaultLogger,
  didYouMean,
  hasMethod,
  heedingLevel,
  isKey,
  isObject,
} from '@vernal/core/internal';
import type { BeanFactory, BeanFactoryOptions } from './bean-factory.js';
import type { Cycle } from './engine/cycles.js';
import type { Disposer } from './lifetime/disposer.js';
import type { ManagedScope } from './lifetime/scopes/request-scope.js';
import type { ApplicationStartup, BeanPostProcessor, Scope } from './model/contracts.js';
import { invalidArgument } from './model/errors/errors.js';
import { notAKey } from './model/errors/not-a-key.js';
import { Processors } from './model/processors.js';
import type { Candidate } from './operations/registration.js';
import type { BeanRecord, Match } from './registry/record.js';
import { Registry, wantsFactory } from './registry/registry.js';
import type { Maker } from './registry/search/maker.js';
import { TypeIndex } from './registry/search/type-index.js';
import type { Creation } from './runtime/creation.js';
import type { Task } from './runtime/task.js';
import { Conversion } from './wrapper/type-converter.js';

const DEFAULTS = {
  allowCircularReferences: true,
  allowBeanDefinitionOverriding: false,
  allowRawInjectionDespiteWrapping: false,
  concurrency: 1,
};

type Settings = Pick<Container, 'expressionResolver' | 'startup' | 'cacheBeanMetadata'>;

/** A start-up with a `concurrency` above 1, while it runs. */
interface ConcurrentStart {
  readonly cycles: Map<BeanRecord, Cycle>;
  /** The singletons whose own code has failed. */
  readonly failed: Map<BeanRecord, unknown>;
  /** The errors that its workers have ended with. */
  readonly failures: unknown[];
}

/** The destruction of all singletons, while it runs. */
interface Destruction {
  promise: Promise<void>;
  /** Whether its order was worked out ahead, around the cycles of proxies and providers. */
  isOrdered?: boolean;
}

/** The state of one `BeanFactory`, which the steps of definition, resolution and creation share. */
export class Container {
  readonly options: Readonly<typeof DEFAULTS>;
  readonly logger: Logger;
  parent: Container | undefined = undefined;
  classResolver: ClassResolver;
  readonly importFailures = new Map<string, unknown>();

  readonly registry = new Registry(this);
  readonly types = new TypeIndex(this);
  readonly scopes = new Map<string, Scope | ManagedScope>();
  /** How many of its beans have an index in a `ScopeStore`. */
  scopeSlots = 0;
  readonly resolvables = new Map<Key, unknown>();
  readonly ignoredTypes = new Set<Key>();
  readonly valueResolvers: ((text: string) => string | null)[] = [];
  readonly conversion = new Conversion(this);
  processors = new Processors([]);
  expressionResolver: BeanExpressionResolver | undefined = undefined;
  startup: ApplicationStartup | undefined = undefined;
  cacheBeanMetadata = true;
  /** Set by a context, to decide on definitions that have a profile or conditions. */
  admit: ((candidate: Candidate) => void) | undefined = undefined;
  /** Whether any definition has been merged with a parent definition. */
  hasInheritance = false;
  /** Whether any definition has been primary. */
  hasPrimaries = false;
  /** Whether any definition may name a class in text. */
  hasClassNames = false;

  /** Grows whenever an answer that was worked out earlier may have become wrong. */
  revision = 0;
  #lookups = 0;
  /** What `getBean` found for a name or key, so that it need not search again. */
  readonly shortcuts = new Map<unknown, BeanRecord>();
  /** The names and keys that `getBean` had to ask the parent for. */
  readonly delegated = new Set<unknown>();

  /** The creations that have had to wait for something. Synchronous ones never get here. */
  readonly pending = new Set<Creation>();

  starting: ConcurrentStart | undefined = undefined;
  readonly creationExclusions = new Set<string>();
  /** The singletons that have a disposer, in the order in which they were finished. */
  readonly disposables = new Set<BeanRecord>();
  /** The disposals that are under way and have had to wait. */
  readonly disposals = new Set<Task>();
  readonly awaitedDisposers = new Set<Disposer>();
  /** Who disposes each object: `null` if nobody may. */
  readonly disposalClaims = new WeakMap<object, Disposer | null>();
  /** Whether new singletons are refused for good. */
  isStopped = false;
  /** How often the factory has been stopped or its singletons destroyed. */
  closings = 0;
  destruction: Destruction | undefined = undefined;

  constructor(
    readonly factory: BeanFactory,
    readonly maker: Maker,
    options: BeanFactoryOptions,
  ) {
    const { parent, classes, logger = defaultLogger, ...rest } = options;
    this.options = checkedOptions(rest);
    this.logger = heedingLevel(logger);
    const inherited: unknown = Object(Object(parent).beanFactory ?? parent).classResolver;
    this.classResolver = new ClassResolver(
      classes,
      inherited instanceof ClassResolver ? inherited : undefined,
    );
  }

  /** This container, then its ancestors. */
  lineage(): Container[] {
    return [this, ...(this.parent?.lineage() ?? [])];
  }

  /** The bean that a name leads to, here or in an ancestor. */
  find(name: string): Match | undefined {
    const beanName = this.registry.beanName(name);
    const record = this.registry.get(beanName);
    const prefix = wantsFactory(name) ? '&' : '';
    if (!record) return this.parent?.find(prefix + beanName);
    return prefix ? { name: prefix + beanName, record } : record;
  }

  /** Grows when this container or an ancestor changes. */
  get lineageRevision(): number {
    return this.revision + (this.parent?.lineageRevision ?? 0);
  }

  /** Grows whenever a lookup, here or through an ancestor, may find something else than before. */
  get lookupRevision(): number {
    return this.parent ? this.#lookups + this.parent.lookupRevision : this.#lookups;
  }

  /** Drops all that was worked out from the definitions and processors. */
  invalidate(): void {
    this.revision++;
    this.invalidateLookups();
  }

  /** Drops the shortcuts and compiled plans. It is enough when only a bean's type has changed. */
  invalidateLookups(): void {
    this.#lookups++;
    if (this.shortcuts.size > 0) this.shortcuts.clear();
    if (this.delegated.size > 0) this.delegated.clear();
  }

  /** A definition was edited, replaced or removed, which can change what others inherit. */
  definitionsChanged(): void {
    this.types.rebuild();
    this.invalidate();
  }

  configure(settings: Partial<Settings>): void {
    Object.assign(this, settings);
    this.invalidate();
  }

  configureConversion(settings: Parameters<Conversion['configure']>[0]): void {
    this.conversion.configure(settings);
    this.invalidate();
  }

  setParent(parent: Container): void {
    if (this.parent && this.parent !== parent) throw invalidArgument('The parent is set already.');
    if (parent.lineage().includes(this))
      throw invalidArgument('A factory cannot be its own parent.');
    this.parent = parent;
    this.definitionsChanged();
  }

  addProcessor(processor: BeanPostProcessor): void {
    if (typeof processor !== 'object' || processor === null) {
      throw invalidArgument('A post-processor must be an object.', "If it is a class, add 'new'.");
    }
    this.processors = this.processors.with(processor);
    if (hasMethod(processor, 'predictBeanType')) this.types.rebuild();
    this.invalidate();
  }

  addScope(name: string, scope: Scope | ManagedScope): void {
    if (name === 'singleton' || name === 'prototype') {
      throw invalidArgument(`The scope '${name}' cannot be replaced.`);
    }
    if (typeof name !== 'string' || !isObject(scope)) {
      throw invalidArgument('registerScope() takes a name and a Scope.');
    }
    this.scopes.set(name, scope);
    this.invalidate();
  }

  addResolvable(key: Key, object: unknown): void {
    if (!isKey(key)) throw notAKey(key, 'The key of a resolvable dependency');
    this.resolvables.set(key, object);
    this.invalidate();
  }

  addValueResolver(resolver: (text: string) => string | null): void {
    if (typeof resolver !== 'function')
      throw invalidArgument('A value resolver must be a function.');
    this.valueResolvers.push(resolver);
    this.invalidate();
  }

  resolveEmbeddedValue(text: string | null): string | null {
    for (const resolve of this.valueResolvers) {
      if (text === null) break;
      text = resolve(text) ?? null;
    }
    return text;
  }

  copyConfigurationFrom(other: Container): void {
    this.classResolver = other.classResolver;
    this.cacheBeanMetadata = other.cacheBeanMetadata;
    this.expressionResolver = other.expressionResolver;
    this.conversion.copyFrom(other.conversion);
    for (const processor of other.processors.list) this.addProcessor(processor);
    for (const [name, scope] of other.scopes) this.scopes.set(name, scope);
    this.definitionsChanged();
  }
}

function checkedOptions(given: Partial<typeof DEFAULTS>): typeof DEFAULTS {
  const options: Record<string, unknown> = { ...DEFAULTS };
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(DEFAULTS, name)) {
      const known = ['parent', 'classes', 'logger', ...Object.keys(DEFAULTS)];
      throw invalidArgument(`There is no option '${name}'.`, didYouMean(name, known));
    }
    options[name] = value ?? options[name];
  }
  const { concurrency } = options as typeof DEFAULTS;
  if (concurrency !== Infinity && !(Number.isInteger(concurrency) && concurrency >= 1)) {
    throw invalidArgument(`'concurrency' must be a whole number from 1, or Infinity.`);
  }
  return options as typeof DEFAULTS;
}
