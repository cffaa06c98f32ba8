import { ClassResolver, type BeanExpressionResolver, type Key, type Logger } from '@vernal/core';
import { defaultLogger, hasMethod, heedingLevel, isKey, isObject } from '@vernal/core/internal';
import type { BeanFactory, BeanFactoryOptions } from './bean-factory.js';
import { Disposals } from './lifetime/disposals.js';
import type { ManagedScope } from './lifetime/scopes/request-scope.js';
import { Singletons } from './lifetime/singletons.js';
import type { BeanPostProcessor, Scope } from './model/contracts.js';
import { invalidArgument } from './model/errors/errors.js';
import { notAKey } from './model/errors/not-a-key.js';
import { Processors } from './model/processors.js';
import type { BeanRecord, Match } from './registry/record.js';
import { Registry, wantsFactory } from './registry/registry.js';
import { definitionOf } from './registry/search/choice.js';
import { TypeIndex } from './registry/search/type-index.js';
import type { Creation } from './runtime/creation.js';
import {
  checkedOptions,
  defaultSettings,
  type Options,
  type Settings,
  type ValueResolver,
} from './settings.js';
import { Conversion } from './wrapper/type-converter.js';

/** The state of one `BeanFactory`. Each part of it has an owner, which others call. */
export class Container {
  readonly options: Readonly<Options>;
  readonly logger: Logger;
  settings: Settings;
  parent: Container | undefined = undefined;

  readonly registry = new Registry(this);
  readonly types = new TypeIndex(this);
  readonly conversion = new Conversion(this);
  readonly singletons = new Singletons(this);
  readonly disposals = new Disposals(this);
  /** The wait graph's creations in flight. Synchronous ones never get here. */
  readonly pending = new Set<Creation>();
  readonly importFailures = new Map<string, unknown>();
  /** How many of its beans have an index in a `ScopeStore`. */
  scopeSlots = 0;

  /** Grows whenever an answer that was worked out earlier may have become wrong. */
  revision = 0;
  #lookups = 0;
  /** What `getBean` found for a name or key, so that it need not search again. */
  readonly shortcuts = new Map<unknown, BeanRecord>();
  /** The names and keys that `getBean` had to ask the parent for. */
  readonly delegated = new Set<unknown>();
  /** Whether debug logging was on at the latest search. To ask the logger would take longer than a hit. */
  logsHits = false;

  constructor(
    readonly factory: BeanFactory,
    options: BeanFactoryOptions,
    compile: Settings['compile'],
  ) {
    const { parent, classes, logger = defaultLogger, ...rest } = options;
    this.options = checkedOptions(rest);
    this.logger = heedingLevel(logger);
    const above: unknown = Object(Object(parent).beanFactory ?? parent).classResolver;
    const classResolver = new ClassResolver(
      classes,
      above instanceof ClassResolver ? above : undefined,
    );
    this.settings = defaultSettings(classResolver, compile);
  }

  get processors(): Processors {
    return this.settings.processors;
  }

  get classResolver(): ClassResolver {
    return this.settings.classResolver;
  }

  get root(): Container {
    return this.parent?.root ?? this;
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

  /** The singleton if it has been made. For a `FactoryBean`, the factory. */
  existingSingleton(name: string): unknown {
    return this.registry.get(this.registry.beanName(name))?.instance;
  }

  /** The `order` of a bean's definition. */
  orderOf(name: string): number | undefined {
    const match = this.find(name);
    return match && definitionOf(match).order;
  }

  /** Grows when this container or an ancestor changes. */
  get lineageRevision(): number {
    return this.revision + (this.parent?.lineageRevision ?? 0);
  }

  /** Grows whenever a lookup, here or through an ancestor, may find something else than before. */
  get lookupRevision(): number {
    return this.parent ? this.#lookups + this.parent.lookupRevision : this.#lookups;
  }

  keepShortcut(target: string | Key, record: BeanRecord): void {
    this.logsHits = this.logger.debug !== undefined;
    if (record.container === this) return void this.shortcuts.set(target, record);
    if (typeof target === 'string' && this.registry.aliases.has(target)) return;
    this.delegated.add(target);
    if (record.container === this.parent) this.parent.keepShortcut(target, record);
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
    this.settings = { ...this.settings, ...settings };
    this.invalidate();
  }

  /** For an inspection, which must leave all that has been worked out as it is. */
  swapExpressionResolver(expressionResolver: BeanExpressionResolver | undefined): void {
    this.settings = { ...this.settings, expressionResolver };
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
    if (hasMethod(processor, 'predictBeanType')) this.types.rebuild();
    this.configure({ processors: this.processors.with(processor) });
  }

  /** Replaces the processors by those that pass the test, and returns the way to undo that. */
  keepProcessors(keeps: (processor: BeanPostProcessor) => boolean): () => void {
    const { processors } = this;
    this.configure({ processors: new Processors(processors.list.filter(keeps)) });
    return () => {
      this.configure({ processors });
      this.definitionsChanged();
    };
  }

  takeScopeSlot(): number {
    return this.scopeSlots++;
  }

  addScope(name: string, scope: Scope | ManagedScope): void {
    if (name === 'singleton' || name === 'prototype') {
      throw invalidArgument(`The scope '${name}' cannot be replaced.`);
    }
    if (typeof name !== 'string' || !isObject(scope)) {
      throw invalidArgument('registerScope() takes a name and a Scope.');
    }
    this.configure({ scopes: new Map(this.settings.scopes).set(name, scope) });
  }

  addResolvable(key: Key, object: unknown): void {
    if (!isKey(key)) throw notAKey(key, 'The key of a resolvable dependency');
    this.configure({ resolvables: new Map(this.settings.resolvables).set(key, object) });
  }

  addValueResolver(resolver: ValueResolver): void {
    if (typeof resolver !== 'function')
      throw invalidArgument('A value resolver must be a function.');
    this.configure({ valueResolvers: [...this.settings.valueResolvers, resolver] });
  }

  resolveEmbeddedValue(text: string | null): string | null {
    for (const resolve of this.settings.valueResolvers) {
      if (text === null) break;
      text = resolve(text) ?? null;
    }
    return text;
  }

  copyConfigurationFrom(other: Container): void {
    const { processors, scopes, classResolver, cacheBeanMetadata } = other.settings;
    const { expressionResolver, instantiationStrategy, candidateResolver } = other.settings;
    this.configure({ classResolver, cacheBeanMetadata, expressionResolver });
    this.configure({ instantiationStrategy, candidateResolver });
    this.conversion.copyFrom(other.conversion);
    for (const processor of processors.list) this.addProcessor(processor);
    for (const [name, scope] of scopes) this.addScope(name, scope);
    this.definitionsChanged();
  }
}
