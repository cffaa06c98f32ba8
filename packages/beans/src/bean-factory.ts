import type {
  BeanExpressionResolver,
  ClassResolver,
  ConversionService,
  Key,
  Logger,
  TypeSpec,
} from '@vernal/core';
import { hasMethod } from '@vernal/core/internal';
import { recipeFor } from './compiled/recipe.js';
import { containerOf, linkToFactory } from './container-of.js';
import { Container } from './container.js';
import { runAsync, runEagerly, runSync } from './engine/driver.js';
import { lookUp, lookUpAll, lookUpAsync } from './engine/get-bean.js';
import { processExisting } from './engine/steps/initialize.js';
import { destroySingletons } from './lifetime/closing.js';
import { destroyByName } from './lifetime/destruction.js';
import { destroyInstance, destroyScoped } from './lifetime/instances.js';
import { registerDisposable } from './lifetime/registering.js';
import { isManaged } from './lifetime/scopes/request-scope.js';
import type { BeanDefinition } from './model/bean-definition.js';
import type {
  ApplicationStartup,
  AutowireCandidateResolver,
  Awaitable,
  BeanPostProcessor,
  InstantiationStrategy,
  Scope,
} from './model/contracts.js';
import type { Descriptor } from './model/descriptors.js';
import { invalidArgument } from './model/errors/errors.js';
import { frozen } from './model/merge.js';
import type { RegisterBean } from './model/typed.js';
import { preInstantiateSingletons } from './operations/pre-instantiate.js';
import * as queries from './operations/queries.js';
import * as registration from './operations/registration.js';
import { requireDefined } from './registry/missing.js';
import type {
  Converter,
  ConverterRegistrar,
  ConverterTarget,
  TypeConverter,
} from './wrapper/type-converter.js';

/** The options of a {@link BeanFactory}, which a context shares. */
export interface BeanFactoryOptions {
  /** Is asked for the beans that are not defined here. */
  readonly parent?: BeanFactory | { readonly beanFactory: BeanFactory };
  /** Classes and tokens by the names that definitions and expressions use for them. */
  readonly classes?: Readonly<Record<string, Key>>;
  readonly logger?: Logger;
  /** Whether singletons may reach each other through early references. `true` by default. */
  readonly allowCircularReferences?: boolean;
  /** Whether a later definition may replace one of the same name. `false` by default. */
  readonly allowBeanDefinitionOverriding?: boolean;
  /** Whether a cycle may keep a raw bean that a processor then wrapped. `false` by default. */
  readonly allowRawInjectionDespiteWrapping?: boolean;
  /** How many singletons may start side by side. 1, the default, gives Spring's order. */
  readonly concurrency?: number;
}

/** Arguments to build a bean with, instead of those in its definition. */
export interface GetBeanOptions {
  readonly args?: readonly unknown[];
}

/** Narrows a search by type. Both are `true` by default. */
export interface TypeSearchOptions {
  readonly includeNonSingletons?: boolean;
  /** Whether a `FactoryBean` may be made to learn its product's type. */
  readonly allowEagerInit?: boolean;
}

/** Holds definitions, and makes, wires and destroys their beans. */
export class BeanFactory implements AsyncDisposable {
  readonly #container: Container;

  constructor(options: BeanFactoryOptions = {}) {
    this.#container = new Container(this, options, recipeFor);
    linkToFactory(this.#container);
    this.#container.addResolvable(BeanFactory, this);
    if (options.parent !== undefined) this.setParentBeanFactory(options.parent);
  }

  // Getting beans

  /** The bean of this type. If it needs async work, throws an `AsyncBeanError`. */
  getBean<T>(key: Key<T>, options?: GetBeanOptions): T;
  /** The bean of this name, converted to `type` if it is not one already. */
  getBean<T>(name: string, type: Key<T>, options?: GetBeanOptions): T;
  /** The bean of this name or alias. `&name` gives a `FactoryBean` itself. */
  getBean<T = unknown>(name: string, options?: GetBeanOptions): T;
  getBean(target: string | Key, second?: Key | GetBeanOptions, third?: GetBeanOptions): unknown {
    return lookUp(this.#container, target, second, third);
  }

  /** As `getBean`, but waits for async work, or joins that which is under way. */
  getBeanAsync<T>(key: Key<T>, options?: GetBeanOptions): Promise<T>;
  getBeanAsync<T>(name: string, type: Key<T>, options?: GetBeanOptions): Promise<T>;
  getBeanAsync<T = unknown>(name: string, options?: GetBeanOptions): Promise<T>;
  getBeanAsync(
    target: string | Key,
    second?: Key | GetBeanOptions,
    third?: GetBeanOptions,
  ): Promise<unknown> {
    return lookUpAsync(this.#container, target, second, third);
  }

  /** This factory's beans of the type, by name, in registration order. */
  getBeansOfType<T>(key: Key<T>, options?: TypeSearchOptions): Map<string, T> {
    return runSync(this.#container, lookUpAll(this.#container, key, options)) as Map<string, T>;
  }

  /** What this entry of `inject` would give, to the bean `beanName` if one is named. */
  resolveDependency<T>(dependency: Key<T> | Descriptor<T>, beanName?: string): T {
    return runSync(
      this.#container,
      queries.resolveStandalone(this.#container, dependency, beanName),
    ) as T;
  }

  /** Makes every singleton that is not lazy, then calls `afterSingletonsInstantiated`. */
  preInstantiateSingletons(): Promise<void> {
    return runAsync(this.#container, preInstantiateSingletons(this.#container));
  }

  // Registering

  /** Defines a bean that provides `key`. A class is also what is built, unless the options differ. */
  readonly registerBean: RegisterBean = (key: Key, options?: object) =>
    void registration.registerBean(this.#container, key, options);

  /** Defines a bean under a name. The compiler does not check its wiring. */
  registerBeanDefinition(name: string, definition: BeanDefinition): void {
    registration.registerDefinition(this.#container, name, definition);
  }

  /** Replaces a definition by an edited copy. A singleton that exists already is left as it is. */
  updateBeanDefinition(name: string, edit: (definition: BeanDefinition) => BeanDefinition): void {
    registration.updateDefinition(this.#container, name, edit);
  }

  /** Removes a definition, and destroys its singleton if there is one. */
  removeBeanDefinition(name: string): void {
    registration.removeDefinition(this.#container, name);
  }

  /** Adds a finished object as a bean. It gets no callbacks and is never disposed. */
  registerSingleton<T>(nameOrKey: string | Key<T>, object: NoInfer<T>): void {
    registration.registerSingleton(this.#container, nameOrKey, object);
  }

  /** Gives `name`, which may itself be an alias or not exist yet, a further name. */
  registerAlias(name: string, alias: string): void {
    registration.registerAlias(this.#container, name, alias);
  }

  /** Makes an object injectable by `key` without making it a bean. */
  registerResolvableDependency<T>(key: Key<T>, object: NoInfer<T>): void {
    this.#container.addResolvable(key, object);
  }

  /** Adds a scope, or replaces the one of that name. */
  registerScope(name: string, scope: Scope): void {
    this.#container.addScope(name, scope);
  }

  /** Adds a processor as the last one. One that is there already moves to the end. */
  addBeanPostProcessor(processor: BeanPostProcessor): void {
    this.#container.addProcessor(processor);
  }

  // Names and definitions

  /** Whether a bean of this name or type is defined, here or in a parent. Creates nothing. */
  containsBean(nameOrKey: string | Key): boolean {
    return runSync(this.#container, queries.containsBean(this.#container, nameOrKey, true));
  }

  /** As `containsBean`, but does not ask the parent. */
  containsLocalBean(nameOrKey: string | Key): boolean {
    return runSync(this.#container, queries.containsBean(this.#container, nameOrKey, false));
  }

  /** Whether this factory has a definition of exactly this name. */
  containsBeanDefinition(name: string): boolean {
    return this.#container.registry.get(name)?.definition !== undefined;
  }

  /** Whether this factory holds a finished singleton of exactly this name. */
  containsSingleton(name: string): boolean {
    return this.#container.registry.get(name)?.exists === true;
  }

  /** The definition as it was registered. */
  getBeanDefinition(name: string): BeanDefinition {
    return frozen(requireDefined(this.#container, name).definition!);
  }

  /** The definition with what it inherits and its defaults, from a parent factory if need be. */
  getMergedBeanDefinition(name: string): BeanDefinition {
    return queries.mergedDefinition(this.#container, name);
  }

  /** In registration order. */
  getBeanDefinitionNames(): string[] {
    return this.#container.registry.definitionNames();
  }

  /** The singletons that exist, in the order in which they were registered or finished. */
  getSingletonNames(): string[] {
    return this.#container.registry.singletonNames();
  }

  /** The bean's other names: its own first, if `name` is an alias. */
  getAliases(name: string): string[] {
    return queries.aliasesOf(this.#container, name);
  }

  /** Whether the name is an alias in this factory. */
  isAlias(name: string): boolean {
    return this.#container.registry.aliases.has(name);
  }

  /** The name at the end of a chain of aliases. */
  canonicalName(name: string): string {
    return this.#container.registry.aliases.resolve(name);
  }

  /** Whether the name is an alias, a local bean, or something that beans depend on. */
  isBeanNameInUse(name: string): boolean {
    return this.#container.registry.isNameInUse(name);
  }

  // Types and states

  /** The names of this factory's beans of the type, in registration order. */
  getBeanNamesForType(key: Key, options?: TypeSearchOptions): string[] {
    return runSync(this.#container, queries.namesForType(this.#container, key, options));
  }

  /** The type that `getBean(name)` would give, or `null` if that cannot be told yet. */
  getType(name: string, options?: { readonly allowFactoryBeanInit?: boolean }): Key | null {
    return runSync(
      this.#container,
      queries.typeOf(this.#container, name, options?.allowFactoryBeanInit ?? true),
    );
  }

  /** Whether `getBean(name)` would give a bean of the type. */
  isTypeMatch(name: string, key: Key): boolean {
    return runSync(this.#container, queries.isTypeMatch(this.#container, name, key));
  }

  /** Whether `getBean(name)` always gives the same object. */
  isSingleton(name: string): boolean {
    return runSync(this.#container, queries.isSingleton(this.#container, name));
  }

  /** Whether `getBean(name)` always gives a new object. */
  isPrototype(name: string): boolean {
    return runSync(this.#container, queries.isPrototype(this.#container, name));
  }

  /** Whether the name stands for the product of a `FactoryBean`. */
  isFactoryBean(name: string): boolean {
    return runSync(this.#container, queries.isFactoryBean(this.#container, name));
  }

  /** Whether the bean is being made, unless `setCurrentlyInCreation` has excluded it. */
  isCurrentlyInCreation(name: string): boolean {
    return !this.#container.singletons.exclusions.has(name) && this.isActuallyInCreation(name);
  }

  /** Whether the bean is being made. */
  isActuallyInCreation(name: string): boolean {
    return this.#container.registry.get(name)?.isInCreation === true;
  }

  /** `false` excludes a name from `isCurrentlyInCreation`, and `true` includes it again. */
  setCurrentlyInCreation(name: string, inCreation: boolean): void {
    this.#container.singletons.exclusions[inCreation ? 'delete' : 'add'](name);
  }

  // Dependencies and destruction

  /** Has `dependentName` destroyed before `name`. */
  registerDependentBean(name: string, dependentName: string): void {
    const { registry } = this.#container;
    registry.node(dependentName).dependOn(registry.node(name));
  }

  /** The names of the beans that were given this one. */
  getDependentBeans(name: string): string[] {
    return this.#container.registry.edges(name, 'dependents');
  }

  /** The names of the beans that this one was given. */
  getDependenciesForBean(name: string): string[] {
    return this.#container.registry.edges(name, 'dependencies');
  }

  /** Has `disposable` disposed when the singleton of this name is destroyed. */
  registerDisposableBean(name: string, disposable: Disposable | AsyncDisposable): void {
    registerDisposable(this.#container, name, disposable);
  }

  /**
   * Waits for creations in flight, then destroys all singletons, dependents first. Every disposer
   * runs; if any fails, this rejects with an `AggregateError`.
   */
  destroySingletons(): Promise<void> {
    return destroySingletons(this.#container);
  }

  /** Destroys one singleton, after those that depend on it. A later request makes it anew. */
  destroySingleton(name: string): Promise<void> {
    return destroyByName(this.#container, name);
  }

  /** Runs the destruction callbacks of the definition `name` on an instance, such as a prototype. */
  destroyBean(name: string, instance: unknown): Promise<void> {
    return destroyInstance(this.#container, name, instance);
  }

  /** Removes a bean from its current scope, and destroys it if it was there. */
  destroyScopedBean(name: string): Promise<void> {
    return destroyScoped(this.#container, name);
  }

  /** The same as `destroySingletons`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.destroySingletons();
  }

  // Processing objects made elsewhere

  /** Runs the before-initialization hooks on an object. Gives a promise only if one of them did. */
  applyBeanPostProcessorsBeforeInitialization<T>(bean: T, name: string): Awaitable<T> {
    return runEagerly(
      this.#container,
      processExisting(this.#container, 'before', bean, name),
    ) as Awaitable<T>;
  }

  /** Runs the after-initialization hooks on an object. Gives a promise only if one of them did. */
  applyBeanPostProcessorsAfterInitialization<T>(bean: T, name: string): Awaitable<T> {
    return runEagerly(
      this.#container,
      processExisting(this.#container, 'after', bean, name),
    ) as Awaitable<T>;
  }

  // Configuration

  /** The factory that is asked for beans which are not defined here. */
  get parentBeanFactory(): BeanFactory | undefined {
    return this.#container.parent?.factory;
  }

  /** Sets the parent, which cannot be changed afterwards. */
  setParentBeanFactory(parent: BeanFactory | { readonly beanFactory: BeanFactory }): void {
    this.#container.setParent(containerOf((Object(parent).beanFactory ?? parent) as BeanFactory));
  }

  /** Finds classes by the names in the `classes` option, and by module path. */
  get classResolver(): ClassResolver {
    return this.#container.classResolver;
  }

  /** The names of the custom scopes, in registration order. */
  getRegisteredScopeNames(): string[] {
    return [...this.#container.settings.scopes.keys()];
  }

  /** Turns on `#{...}` in definitions. `undefined` turns it off. */
  setBeanExpressionResolver(resolver: BeanExpressionResolver | undefined): void {
    this.#container.configure({ expressionResolver: resolver });
  }

  /** Adds a step to the resolution of `${...}` in definitions. */
  addEmbeddedValueResolver(resolver: (text: string) => string | null): void {
    this.#container.addValueResolver(resolver);
  }

  /** Passes the text through each embedded value resolver in turn. */
  resolveEmbeddedValue(text: string | null): string | null {
    return this.#container.resolveEmbeddedValue(text);
  }

  /** Sets the converters that come after those of `registerConverter`. */
  setConversionService(conversionService: ConversionService | undefined): void {
    this.#container.configureConversion({ conversionService });
  }

  /** Adds a converter for a type, for a property path, or for both together. */
  registerConverter(target: TypeSpec | ConverterTarget, converter: Converter): void {
    this.#container.conversion.addConverter(target, converter);
    this.#container.invalidate();
  }

  /** Adds a function that registers converters afresh for each bean. */
  addConverterRegistrar(registrar: ConverterRegistrar): void {
    this.#container.conversion.addRegistrar(registrar);
    this.#container.invalidate();
  }

  /** Replaces all conversion. */
  setTypeConverter(typeConverter: TypeConverter): void {
    this.#container.configureConversion({ typeConverter });
  }

  /** Keeps properties of this type out of autowiring and of the dependency check. */
  ignoreDependencyType(key: Key): void {
    this.#container.configure({ ignoredTypes: [...this.#container.settings.ignoredTypes, key] });
  }

  /** Reports each creation as a step. */
  setApplicationStartup(startup: ApplicationStartup | undefined): void {
    this.#container.configure({ startup });
  }

  /** Has the strategy build every bean that has a class, in place of `new`. */
  setInstantiationStrategy(strategy: InstantiationStrategy | undefined): void {
    requireMethodOf(strategy, 'instantiate', 'An instantiation strategy');
    this.#container.configure({ instantiationStrategy: strategy });
  }

  /** Has the resolver decide which beans of a type may be injected. */
  setAutowireCandidateResolver(resolver: AutowireCandidateResolver | undefined): void {
    requireMethodOf(resolver, 'isAutowireCandidate', 'An autowire candidate resolver');
    this.#container.configure({ candidateResolver: resolver });
  }

  /** `false` merges a definition with its parents on every request. */
  setCacheBeanMetadata(cacheBeanMetadata: boolean): void {
    this.#container.configure({ cacheBeanMetadata });
  }

  /** Forgets the merged definitions of the beans that have not been created. */
  clearMetadataCache(): void {
    registration.clearMetadataCache(this.#container);
  }

  /** Lets lookups by type be cached. Later registrations are still seen. */
  freezeConfiguration(): void {
    this.#container.types.freeze();
  }

  /** Takes over another factory's classes, conversion, expression resolver, strategies, processors and scopes. */
  copyConfigurationFrom(other: BeanFactory): void {
    this.#container.copyConfigurationFrom(containerOf(other));
  }

  // Reading the configuration

  /** The processors, in the order in which they are called. */
  getBeanPostProcessors(): BeanPostProcessor[] {
    return [...this.#container.processors.list];
  }

  /** How many processors there are. */
  getBeanPostProcessorCount(): number {
    return this.#container.processors.list.length;
  }

  /** The scope that `registerScope` was given under this name. */
  getRegisteredScope(name: string): Scope | undefined {
    const scope = this.#container.settings.scopes.get(name);
    return scope && !isManaged(scope) ? scope : undefined;
  }

  /** The converter that was set, or else one that converts as this factory does. */
  getTypeConverter(): TypeConverter {
    const converter = this.#container.conversion.open();
    return converter.settings.typeConverter ?? converter;
  }

  /** What `setConversionService` was given. */
  getConversionService(): ConversionService | undefined {
    return this.#container.conversion.settings.conversionService;
  }

  /** What `setBeanExpressionResolver` was given. */
  getBeanExpressionResolver(): BeanExpressionResolver | undefined {
    return this.#container.settings.expressionResolver;
  }

  /** What `setApplicationStartup` was given. */
  getApplicationStartup(): ApplicationStartup | undefined {
    return this.#container.settings.startup;
  }

  /** What `setInstantiationStrategy` was given. */
  getInstantiationStrategy(): InstantiationStrategy | undefined {
    return this.#container.settings.instantiationStrategy;
  }

  /** What `setAutowireCandidateResolver` was given. */
  getAutowireCandidateResolver(): AutowireCandidateResolver | undefined {
    return this.#container.settings.candidateResolver;
  }
}

function requireMethodOf(given: unknown, method: string, subject: string): void {
  if (given !== undefined && !hasMethod(given, method))
    throw invalidArgument(`${subject} needs a method ${method}().`);
}
