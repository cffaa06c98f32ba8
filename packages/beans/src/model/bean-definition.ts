import type { Class, Environment, Key, Signature, TypeSpec } from '@vernal/core';

/** A place in a file. */
export interface SourceLocation {
  /** The file as messages show it. */
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
  /** What a module path in a class name is relative to. By default, `file`. */
  readonly url?: string;
}

/** A constructor or factory-method argument, matched to a parameter by index, name or type. */
export interface ConstructorArgument {
  readonly index?: number;
  readonly name?: string;
  /** The parameter's declared type, or that type's name. */
  readonly type?: TypeSpec | (string & {});
  readonly value: unknown;
}

/** Tells beans of one type apart: a word, or attributes such as `{ type: 'Genre', value: 'noir' }`. */
export type Qualifier = string | Readonly<Record<string, string>>;

/** Hands a method's calls to the bean `replacer`, a {@link MethodReplacer}. */
export interface ReplacedMethod {
  readonly method: string;
  readonly replacer: string | Key;
  /** Picks one of the method's declared overloads, by parts of its parameters' type names. */
  readonly argumentTypes?: readonly string[];
}

/** Stands in for a method that a definition lists in `replacedMethods`. */
export interface MethodReplacer {
  reimplement(target: object, method: string, args: unknown[]): unknown;
}

/** What a {@link Condition} can look at. */
export interface ConditionContext {
  readonly environment: Environment;
  /** Whether a bean of this name or type is defined. Creates nothing. */
  hasBean(nameOrKey: string | Key): boolean;
}

/** Decides, when a context is refreshed, whether a definition counts. */
export interface Condition {
  (context: ConditionContext): boolean;
  /** What it asks for, for the error about a bean that it left out. */
  readonly description?: string;
}

/** The part of a definition that says how a bean is found and how it lives, not how it is built. */
export interface BeanSettings {
  /** Further keys that the bean matches. For a `FactoryBean`, the keys of its product. */
  readonly provides?: readonly Key[];
  /** `singleton` by default, `prototype`, `request` in a context, or a registered scope. */
  readonly scope?: 'singleton' | 'prototype' | 'request' | (string & {});
  /** Hands out a proxy that sends each call to the current scope's instance. */
  readonly scopedProxy?: boolean;
  /** A singleton that is made when first needed, not at start-up. */
  readonly lazy?: boolean;
  /** Wins when several beans match. */
  readonly primary?: boolean;
  /** Loses when any other bean matches. */
  readonly fallback?: boolean;
  /** Decides among matches when no primary and no name does. The lowest wins. */
  readonly priority?: number;
  readonly qualifiers?: readonly Qualifier[];
  /** The place in `all(...)`, and among processors, listeners and advisors. The lowest is first. */
  readonly order?: number;
  /** Beans that are made before this one and destroyed after it, but not injected. */
  readonly dependsOn?: readonly (string | Key)[];
  /** `false` hides the bean from injection by type. */
  readonly autowireCandidate?: boolean;
  readonly initMethod?: string | symbol;
  /** A method's name; `(inferred)` for `close`, `quit` or `shutdown`; `false` for no disposal at all. */
  readonly destroyMethod?: string | symbol | false;
  /** Profile expressions, one of which must match. Needs a context. */
  readonly profile?: string | readonly string[];
  /** Conditions, all of which must hold. Needs a context. */
  readonly conditions?: readonly Condition[];
  readonly role?: 'application' | 'support' | 'infrastructure';
  readonly description?: string;
}

/** How to make one bean, as plain, read-only data. Code, decorators and XML all produce it. */
export interface BeanDefinition extends BeanSettings {
  /** The class to build, or its name, which may hold `${...}` and `#{...}`. */
  readonly class?: Class | string;
  /** Makes the bean from the arguments. It may return a promise. */
  readonly factory?: (...args: never[]) => unknown;
  /** The bean on which `factoryMethod` is called. Without it, the method is static on `class`. */
  readonly factoryBean?: string | Key;
  readonly factoryMethod?: string | symbol;
  /** The container never builds this bean: it is given to each scope by `supply`. */
  readonly supplied?: boolean;

  /** The arguments in order, or a function that gives them, for files that import each other. */
  readonly inject?: readonly unknown[] | (() => readonly unknown[]);
  /** The arguments in Spring's form, instead of `inject`. */
  readonly constructorArgs?: readonly ConstructorArgument[];
  /** Values by property path, such as `name`, `pool.size` or `hosts[0]`. */
  readonly properties?: Readonly<Record<string, unknown>>;
  /** A property `x` is set through `setX()` if there is one, even if there is a field `x` too. */
  readonly preferSetters?: boolean;

  readonly autowire?: 'no' | 'byName' | 'byType' | 'constructor';
  /** With `autowire: 'byType'`, a class whose every constructor needs arguments has one autowired instead. */
  readonly autodetectAutowire?: boolean;
  /** Which writable properties must have been given a value. */
  readonly dependencyCheck?: 'none' | 'simple' | 'objects' | 'all';
  /** `false` makes a tie between declared overloads an error. */
  readonly lenientConstructorResolution?: boolean;
  /** Constructors to autowire when nothing else says how the class is built. */
  readonly preferredConstructors?: readonly Signature[];

  /** Methods that fetch a bean on every call: by name, by key, or by their declared result. */
  readonly lookupMethods?: Readonly<Record<string, string | Key | undefined>>;
  readonly replacedMethods?: readonly ReplacedMethod[];

  /** `false` lets the class lack `initMethod`. */
  readonly enforceInitMethod?: boolean;
  /** `false` lets the class lack `destroyMethod`. */
  readonly enforceDestroyMethod?: boolean;
  /**
   * By default, a bean whose factory returned or whose init methods ran is disposed if a later
   * step of its own creation fails, and so is a prototype or inner bean whose holder fails.
   * With `false` this bean is disposed in neither case, as in Spring.
   */
  readonly disposeOnFailure?: boolean;
  /**
   * Destroys the bean's cycle in Spring's order, in which an inner bean can go before its owner.
   * Definitions from XML have it set.
   */
  readonly springDestructionOrder?: boolean;

  /** The name of a definition to inherit from. */
  readonly parent?: string;
  /** Only a parent for others, never a bean. */
  readonly abstract?: boolean;
  /** Not the application's own, so most processors do not see it. */
  readonly synthetic?: boolean;

  /**
   * Its class and its other names were read from a file. A placeholder configurer resolves them, and
   * `<context:annotation-config>` reads the class's annotations. Definitions from XML have it set.
   */
  readonly namesAreText?: boolean;

  /** Free-form data for processors. XML's `<meta>` goes here. */
  readonly attributes?: Readonly<Record<string, unknown>>;
  readonly source?: SourceLocation;
  /** The definition that this one was derived from. */
  readonly originatingDefinition?: BeanDefinition;
  /** For a `FactoryBean` that wraps another bean: that bean's definition, which gives the type. */
  readonly decoratedDefinition?: BeanDefinition;
}
