import type {
  Awaitable,
  BeanDefinition,
  BeanFactory,
  BeanFactoryPostProcessor,
  BeanOptions,
  BeanPostProcessor,
  GetBeanOptions,
  RegisterBean,
  Scope,
  ScopeHandle,
  TypeSearchOptions,
} from '@vernal/beans';
import { hostOf, lookUp } from '@vernal/beans/internal';
import type { Class, Environment, Key, Resource } from '@vernal/core';
import { registerComponents } from './annotations/register-components.js';
import { scanComponents } from './annotations/scan.js';
import { warnOfUnreadStereotype } from './annotations/stereotypes.js';
import { logConfigurationWarnings } from './configuration-warnings.js';
import type {
  ApplicationEventPublisher,
  ApplicationListener,
  EventListenerOptions,
  EventOf,
  EventType,
  ListenerFunction,
} from './events/contracts.js';
import { publishEvent } from './events/publish.js';
import { Inspector } from './inspection/inspector.js';
import type {
  ContextDescription,
  ContextInspector,
  ValidationProblem,
} from './inspection/types.js';
import { findMessage } from './messages/message-chain.js';
import type {
  MessageArguments,
  MessageLocale,
  MessageRest,
  MessageSource,
} from './messages/message-source.js';
import {
  settingsOf,
  type ApplicationContextOptions,
  type DefinitionTarget,
  type RefreshOptions,
  type Settings,
} from './options.js';
import { registerBeanPostProcessors } from './refresh/bean-post-processors.js';
import { invokeBeanFactoryPostProcessors } from './refresh/factory-post-processors.js';
import { prepareBeanFactory } from './refresh/prepare-factory.js';
import {
  finishBeanFactoryInitialization,
  initApplicationEventMulticaster,
  initMessageSource,
  registerListeners,
} from './refresh/singletons.js';
import { notActive } from './state/errors.js';
import { Generations } from './state/generations.js';
import { finishRefresh } from './state/subclass-hooks.js';
import * as registrations from './state/registrations.js';

/** A bean factory with an environment, events, a life cycle, aspects, messages and resources. */
export class ApplicationContext
  implements ApplicationEventPublisher, MessageSource, AsyncDisposable
{
  readonly #settings: Settings;
  readonly #generations: Generations;
  readonly #inspector: Inspector;

  constructor(options: ApplicationContextOptions = {}) {
    const parent = options?.parent instanceof ApplicationContext ? options.parent : undefined;
    this.#settings = settingsOf(options, parent && parent.#settings);
    this.#generations = new Generations(
      this,
      this.#settings,
      parent && parent.#generations,
      () => this.refreshable,
    );
    this.#inspector = new Inspector(this.#generations, parent && parent.#inspector, () => ({
      isRefreshable: this.refreshable,
      load: this.loadBeanDefinitions?.bind(this),
      editsFactory: this.postProcessBeanFactory !== undefined,
    }));
  }

  /** The factory, for Spring's further queries. A context that can refresh again has one only while active. */
  get beanFactory(): BeanFactory {
    const { generation, status, hasEnded } = this.#generations.current;
    if (this.refreshable && (status === 'new' || hasEnded)) throw notActive('beanFactory', status);
    return generation.beanFactory;
  }

  /** The properties and profiles. */
  get environment(): Environment {
    return this.#settings.environment;
  }

  // Starting and ending

  /** Makes and starts the application. If that fails, all that was made is destroyed. */
  refresh(options?: RefreshOptions): Promise<void> {
    const generations = this.#generations;
    return generations.refresh(options, {
      prepareRefresh: (generation) => {
        logConfigurationWarnings(generation);
        return generations.prepareRefresh(generation);
      },
      obtainFreshBeanFactory: (generation) => this.loadBeanDefinitions?.(generation),
      prepareBeanFactory,
      postProcessBeanFactory: ({ beanFactory }) => this.postProcessBeanFactory?.(beanFactory),
      invokeBeanFactoryPostProcessors,
      registerBeanPostProcessors,
      initMessageSource,
      initApplicationEventMulticaster,
      onRefresh: () => this.onRefresh?.(),
      registerListeners,
      finishBeanFactoryInitialization,
      finishRefresh: () => finishRefresh(this, generations.current),
    });
  }

  /**
   * Publishes `ContextClosedEvent`, stops the lifecycle beans and destroys the singletons. Every
   * step runs; if any fails, this rejects with an `AggregateError`. Calling it again does no harm.
   */
  close(): Promise<void> {
    return this.#generations.current.close();
  }

  /** The same as `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Has the context closed, and then the process ended, on SIGINT and SIGTERM. */
  registerShutdownHook(): void {
    this.#generations.registerShutdownHook();
  }

  /** Starts every lifecycle bean that is not running, and publishes `ContextStartedEvent`. */
  start(): Promise<void> {
    return this.#generations.current.start();
  }

  /** Stops every lifecycle bean, and publishes `ContextStoppedEvent`. It fails as `close` does. */
  stop(): Promise<void> {
    return this.#generations.current.stop();
  }

  /** Whether the lifecycle beans have been started, and not stopped since. */
  isRunning(): boolean {
    return this.#generations.current.generation.lifecycle.isRunning;
  }

  /** Whether beans can be asked for: from early in a refresh until the end of `close`. */
  isActive(): boolean {
    return this.#generations.current.generation.isOpen;
  }

  // Registering

  /** Defines a bean that provides `key`. A class is also what is built, unless the options differ. */
  readonly registerBean: RegisterBean = (key: Key, options?: object) =>
    this.#generations.register('registerBean()', ({ container }) => {
      const name = hostOf(container).registerBean(key, options as BeanOptions);
      if (options === undefined) warnOfUnreadStereotype(container.logger, key, name);
    });

  /** Defines a bean under a name. The compiler does not check its wiring. */
  registerBeanDefinition(name: string, definition: BeanDefinition): void {
    this.#toFactory('registerBeanDefinition()', (it) =>
      it.registerBeanDefinition(name, definition),
    );
  }

  /** Adds a finished object as a bean. It is not processed, and never disposed. */
  registerSingleton<T>(nameOrKey: string | Key<T>, object: NoInfer<T>): void {
    this.#toFactory('registerSingleton()', (it) => it.registerSingleton(nameOrKey, object));
  }

  /** Gives `name`, which may itself be an alias or not exist yet, a further name. */
  registerAlias(name: string, alias: string): void {
    this.#toFactory('registerAlias()', (it) => it.registerAlias(name, alias));
  }

  /** Adds a scope, or replaces the one of that name. */
  registerScope(name: string, scope: Scope): void {
    this.#toFactory('registerScope()', (it) => it.registerScope(name, scope));
  }

  /** Defines the beans of decorated classes. */
  register(...classes: Class[]): void {
    this.#toFactory('register()', (it) => registerComponents(it, classes));
  }

  /** Imports the modules that match, and registers the components that they export. */
  scan(...patterns: (string | URL)[]): Promise<void> {
    return this.#generations.registerWhenFound(
      scanComponents(patterns, this.#settings.resourceLoader),
    );
  }

  /** Adds a processor, which runs before those that are beans. */
  addBeanPostProcessor(processor: BeanPostProcessor): void {
    registrations.addBeanPostProcessor(this.#generations, processor);
  }

  /** Adds a factory post-processor, which runs before those that are beans. */
  addBeanFactoryPostProcessor(processor: BeanFactoryPostProcessor): void {
    registrations.addFactoryPostProcessor(this.#generations, processor);
  }

  /** Replaces a bean, however it is defined, for a test. The real one is never built. */
  override<T>(nameOrKey: string | Key<T>, instance: NoInfer<T>): void {
    registrations.addOverride(this.#generations, nameOrKey, instance);
  }

  // Getting beans

  /** The bean of this type. If it needs async work, throws an `AsyncBeanError`. */
  getBean<T>(key: Key<T>, options?: GetBeanOptions): T;
  /** The bean of this name, converted to `type` if it is not one already. */
  getBean<T>(name: string, type: Key<T>, options?: GetBeanOptions): T;
  /** The bean of this name or alias. `&name` gives a `FactoryBean` itself. */
  getBean<T = unknown>(name: string, options?: GetBeanOptions): T;
  getBean(target: string | Key, second?: Key | GetBeanOptions, third?: GetBeanOptions): unknown {
    return lookUp(this.#generations.current.require('getBean()'), target, second, third);
  }

  /** As `getBean`, but waits for async work, or joins that which is under way. */
  getBeanAsync<T>(key: Key<T>, options?: GetBeanOptions): Promise<T>;
  getBeanAsync<T>(name: string, type: Key<T>, options?: GetBeanOptions): Promise<T>;
  getBeanAsync<T = unknown>(name: string, options?: GetBeanOptions): Promise<T>;
  async getBeanAsync(
    target: string | Key,
    second?: Key | GetBeanOptions,
    third?: GetBeanOptions,
  ): Promise<unknown> {
    return this.#generations.current
      .require('getBeanAsync()')
      .factory.getBeanAsync(target as string, second as Key, third);
  }

  /** This context's beans of the type, by name, in registration order. */
  getBeansOfType<T>(key: Key<T>, options?: TypeSearchOptions): Map<string, T> {
    return this.#generations.current
      .require('getBeansOfType()')
      .factory.getBeansOfType(key, options);
  }

  /** The names of this context's beans of the type, in registration order. */
  getBeanNamesForType(key: Key, options?: TypeSearchOptions): string[] {
    const { factory } = this.#generations.current.require('getBeanNamesForType()');
    return factory.getBeanNamesForType(key, options);
  }

  /** Whether a bean of this name or type is defined, here or in a parent. Creates nothing. */
  containsBean(nameOrKey: string | Key): boolean {
    return this.beanFactory.containsBean(nameOrKey);
  }

  /** Opens a scope, whose beans last until it is closed. */
  createScope(name: 'request'): ScopeHandle {
    return hostOf(this.#generations.current.require('createScope()')).openScope(name);
  }

  /** Runs `fn` in a new scope that all it calls is in too, and closes that when `fn` settles. */
  runInScope<T>(name: 'request', fn: (scope: ScopeHandle) => T): Promise<Awaited<T>> {
    const { generation, status } = this.#generations.current;
    if (!generation.isOpen) return Promise.reject(notActive('runInScope()', status));
    return hostOf(generation.container).runInScope(name, fn);
  }

  // Events, messages and resources

  /**
   * Calls the listeners at once, and throws if one does. The promise settles when the async ones
   * have. An event that comes before the listeners exist is kept for them.
   */
  publishEvent(event: object): Promise<void> {
    const { generation, status, hasEnded } = this.#generations.current;
    if (hasEnded) throw notActive('publishEvent()', status);
    return publishEvent(generation.events, event, generation.container.logger);
  }

  /** Adds a listener of every event. */
  addApplicationListener(listener: ApplicationListener | ListenerFunction): void;
  /** Adds a listener of the events of a class and its subclasses. */
  addApplicationListener<T extends EventType>(
    type: T,
    listener: ListenerFunction<EventOf<T>>,
    options?: EventListenerOptions<EventOf<T>>,
  ): void;
  addApplicationListener(...args: unknown[]): void {
    registrations.addListener(this.#generations, args);
  }

  /** Removes an object or a function that `addApplicationListener` was given. */
  removeApplicationListener(listener: ApplicationListener | ListenerFunction<never>): void {
    if (this.#generations.current.hasEnded && !this.refreshable) return;
    this.#generations.register('removeApplicationListener()', ({ events }) =>
      events.listeners.remove(listener),
    );
  }

  /** The message from this context's source or an ancestor's. Else throws `NoSuchMessageError`. */
  getMessage(code: string, args?: MessageArguments, locale?: MessageLocale): string;
  /** The message, or else `defaultMessage`. */
  getMessage(
    code: string,
    args: MessageArguments | undefined,
    defaultMessage: string,
    locale: MessageLocale,
  ): string;
  getMessage(code: string, args?: MessageArguments, ...rest: MessageRest): string {
    const { current } = this.#generations;
    current.require('getMessage()');
    return findMessage(current.generation.messageSources, code, args, rest);
  }

  /** The file at a path, a `file:` URL or a `classpath:` name, whether or not it exists. */
  getResource(location: string | URL): Resource {
    return this.#settings.resourceLoader.getResource(location);
  }

  /** The files that match a pattern, sorted by path. */
  getResources(pattern: string | URL): Promise<Resource[]> {
    return this.#settings.resourceLoader.getResources(pattern);
  }

  // Inspecting

  /** Finds every fault of the wiring, errors first. It builds none of the application's beans. */
  validate(): Promise<ValidationProblem[]> {
    return this.#inspector.validate();
  }

  /**
   * The beans, their edges and the start-up, as JSON data. Before a refresh it builds nothing, and
   * definitions that come from files are those that `validate()` has read.
   */
  describe(): ContextDescription {
    return this.#inspector.describe();
  }

  /** Lets an extension add its own checks to `validate()`, and its own notes to `describe()`. */
  addInspector(inspector: ContextInspector): void {
    registrations.addInspector(this.#generations, inspector);
  }

  // For subclasses

  /**
   * Whether each refresh gets a fresh factory, so that there can be several. What was registered
   * through the context is then registered with each.
   */
  protected get refreshable(): boolean {
    return false;
  }

  /** Adds definitions from files or the like. It must reach the factory only through `target`. */
  protected loadBeanDefinitions?(target: DefinitionTarget): Awaitable<void>;

  /** Edits the factory before its post-processors do. */
  protected postProcessBeanFactory?(beanFactory: BeanFactory): Awaitable<void>;

  /** Runs when the processors are in place, before the listeners and singletons are made. */
  protected onRefresh?(): Awaitable<void>;

  /**
   * Starts the lifecycle beans and publishes `ContextRefreshedEvent`. An override takes no
   * parameters, and awaits `super.finishRefresh()`. If it does not, this work follows it.
   */
  protected finishRefresh(...unused: never[]): Awaitable<unknown>;
  protected finishRefresh(): Awaitable<unknown> {
    return this.#generations.current.finishRefresh();
  }

  /** Runs last in `close()`, when the singletons have been destroyed. It takes no parameters. */
  protected onClose?(...unused: never[]): Awaitable<unknown>;

  #toFactory(method: string, registration: (factory: BeanFactory) => void): void {
    this.#generations.register(method, ({ beanFactory }) => registration(beanFactory));
  }
}
