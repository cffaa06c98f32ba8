import type { Class, ClassResolver, Key, Member, Signature } from '@vernal/core';
import type { BeanFactory } from '../bean-factory.js';
import type { BeanDefinition, Qualifier } from './bean-definition.js';

/** A result, or a promise of it. */
export type Awaitable<T> = T | Promise<T>;

/** Values by property path, before they are resolved. */
export type PropertyValues = Readonly<Record<string, unknown>>;

/** A field to set or a method to call. */
export interface MemberInjection {
  readonly member: Member;
  /** Entries as in `inject`: one for a field, one per parameter for a method. */
  readonly inject: readonly unknown[];
}

/** What a processor asks the container to do with the members of a class. */
export interface ManagedMembers {
  /** Done in order, after the `postProcessProperties` hooks and before the configured values. */
  readonly injections?: readonly MemberInjection[];
  /** Called after the before-initialization hooks, and before `afterPropertiesSet`. */
  readonly initMethods?: readonly Member[];
  /** Called after the destruction hooks, and before the dispose symbols. */
  readonly destroyMethods?: readonly Member[];
}

/**
 * Takes part in the making of every bean. Each hook is optional, and they are listed in the order
 * in which they are called. One that returns `undefined` changes nothing; only `null` or `false`
 * stops what follows.
 */
export interface BeanPostProcessor {
  /**
   * `false` promises that the hooks from `postProcessAfterInstantiation` on would do nothing for
   * this bean's instances of this class, so the container may leave them out. The answer is
   * remembered until definitions or processors change.
   */
  appliesTo?(type: Class, beanName: string): boolean;
  /** The type that the bean will have once processed, for lookups by type. */
  predictBeanType?(type: Class, beanName: string): Class | null | undefined;
  /** An object to use instead of building the bean. It gets only the after-initialization hooks. */
  postProcessBeforeInstantiation?(type: Key, beanName: string): unknown;
  /** The constructors to autowire. It must have no effects: `validate()` asks too. */
  determineCandidateConstructors?(
    type: Class,
    beanName: string,
  ): readonly Signature[] | null | undefined;
  /** Lookup methods to add to the definition's own. It must have no effects. */
  determineLookupMethods?(type: Class, beanName: string): BeanDefinition['lookupMethods'];
  /**
   * Sees each definition once, when its first instance has been built. An `updateBeanDefinition` of
   * the bean from here applies to that instance too.
   */
  postProcessMergedBeanDefinition?(
    definition: BeanDefinition,
    type: Class,
    beanName: string,
  ): Awaitable<void>;
  /**
   * Members to inject or call. The container does the work, so it handles cycles and async beans,
   * and is seen by `validate()`. It must have no effects, and is asked once per class and bean.
   */
  determineMembers?(type: Class, beanName: string): ManagedMembers | undefined;
  /** What a cycle gets while the bean is unfinished. It cannot be async. */
  getEarlyBeanReference?(bean: unknown, beanName: string): unknown;
  /** `false` skips all population. */
  postProcessAfterInstantiation?(bean: unknown, beanName: string): Awaitable<boolean | void>;
  /** Other values to set, or `null` to skip the rest of population. */
  postProcessProperties?(
    values: PropertyValues,
    bean: unknown,
    beanName: string,
  ): Awaitable<PropertyValues | null | void>;
  /** A replacement for the bean, or `null` to skip the later processors. */
  postProcessBeforeInitialization?(bean: unknown, beanName: string): unknown;
  /** A replacement for the bean, or `null` to skip the later processors. */
  postProcessAfterInitialization?(bean: unknown, beanName: string): unknown;
  /** `false` spares the bean `postProcessBeforeDestruction`. */
  requiresDestruction?(bean: unknown): boolean;
  postProcessBeforeDestruction?(bean: unknown, beanName: string): unknown;
}

/** Edits definitions before any ordinary bean is made. A context finds these among its beans. */
export interface BeanFactoryPostProcessor {
  /** Adds or removes definitions. It runs before every `postProcessBeanFactory`. */
  postProcessBeanDefinitionRegistry?(registry: BeanFactory): Awaitable<void>;
  postProcessBeanFactory?(beanFactory: BeanFactory): Awaitable<void>;
}

/** A bean that stands for its product. `&name` gives the factory itself. */
export interface FactoryBean<T = unknown> {
  getObject(): Awaitable<T | null>;
  /** The product's key, or `null` while it is unknown. It may be asked before init. */
  getObjectType(): Key<T> | null | undefined;
  /** Whether one product is shared. By default it is. */
  isSingleton?(): boolean;
  /** Whether each product is new. By default, the opposite of `isSingleton`. */
  isPrototype?(): boolean;
  /** Whether the product is made at start-up. By default it is not. */
  isEagerInit?(): boolean;
}

/** Is told its name. */
export interface BeanNameAware {
  setBeanName(name: string): void;
}

/** Is given the factory's way to find classes by name. */
export interface ClassResolverAware {
  setClassResolver(classResolver: ClassResolver): void;
}

/** Is given the factory that made it. */
export interface BeanFactoryAware {
  setBeanFactory(beanFactory: BeanFactory): void;
}

/** Is called once it is populated. */
export interface InitializingBean {
  afterPropertiesSet(): Awaitable<void>;
}

/** Is called once all eager singletons exist. */
export interface SmartInitializingSingleton {
  afterSingletonsInstantiated(): Awaitable<void>;
}

/** A custom scope: a place that keeps beans for a while. */
export interface Scope {
  /**
   * The stored object of this name, or else the result of `create`, stored as it is: for an async
   * bean that is a stand-in. When the scope is not active, throw a `ScopeNotActiveError`.
   */
  get(name: string, create: () => unknown): unknown;
  /** Forgets the object and its destruction callback, and returns the object. */
  remove(name: string): unknown;
  /** The callback is to be run when the scope ends. It logs a failure, and never throws. */
  registerDestructionCallback(name: string, callback: () => Awaitable<void>): void;
  /** An object that expressions in this scope's definitions can name. */
  resolveContextualObject?(name: string): unknown;
}

/** Builds the beans that have a class, in place of `new`. It cannot be async. */
export interface InstantiationStrategy {
  instantiate(
    type: new (...args: unknown[]) => unknown,
    args: unknown[],
    beanName: string,
  ): unknown;
}

/** Decides which of the beans of a type may be injected. It must have no effects: answers are kept. */
export interface AutowireCandidateResolver {
  isAutowireCandidate(candidate: AutowireCandidate): boolean;
}

/** A bean that has the type which an injection point asks for. */
export interface AutowireCandidate {
  readonly beanName: string;
  readonly definition: BeanDefinition;
  /** The type that is asked for. */
  readonly key: Key;
  /** The qualifier that is asked for, if any. */
  readonly qualifier: Qualifier | undefined;
  /** The name of the bean that asks, if a bean does. */
  readonly requester: string | undefined;
  /** What `autowireCandidate` and the qualifiers say. */
  readonly isCandidateByDefault: boolean;
}

/** Is told of each bean's creation, for tracing. */
export interface ApplicationStartup {
  start(name: string): StartupStep;
}

/** One step of start-up. The tags are `beanName`, `beanType`, `exception` and `message`. */
export interface StartupStep {
  tag(key: string, value: string): void;
  end(): void;
}

/** The place that a bean is being made for. A prototype can inject it as `INJECTION_POINT`. */
export interface InjectionPoint {
  readonly beanName: string;
  /** The index of an argument, or the name of a property or member. */
  readonly member: number | string;
}
