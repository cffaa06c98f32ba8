import type { Class, Environment } from '@vernal/core';
import type { Awaitable, SourceLocation } from '@vernal/beans';

/** A fault or a doubt that `validate()` found. It is JSON data. */
export interface ValidationProblem {
  /** An error makes a refresh or some lookup fail. A warning is a doubt, or a gap in the check. */
  readonly severity: 'error' | 'warning';
  /** For an error, the `code` that creation would throw. */
  readonly code: string;
  /** The bean at fault. A file that cannot be read has none. */
  readonly beanName?: string;
  /** The names of the beans from a request to the fault. */
  readonly path: readonly string[];
  /** It may have several lines, and includes the injection point, the path and a fix. */
  readonly message: string;
  /** What asked for the bean, such as `argument 0 of 'signup'`. */
  readonly injectionPoint?: string;
  /** Where the faulty definition or reference was written, if it came from a file. */
  readonly source?: SourceLocation;
}

/** What `describe()` gives. It is JSON data, and holds no configuration values. */
export interface ContextDescription {
  /** Whether this is a started context as it is. If not, it is what a refresh would make. */
  readonly refreshed: boolean;
  readonly activeProfiles: readonly string[];
  /** In registration order, each followed by its inner beans. Last come those of ancestors. */
  readonly beans: readonly BeanDescription[];
  /** Both ends of each are in `beans`. A dependency that leads to no bean has no edge. */
  readonly edges: readonly EdgeDescription[];
  readonly cycles: readonly CycleDescription[];
  /** The events that are listened for. It is left out if there are no listeners. */
  readonly events?: readonly EventDescription[];
  /** The definitions that a profile or a condition left out. */
  readonly excluded: readonly { readonly name: string; readonly reason: string }[];
  /** The steps of the refresh, in order. There are none before it. */
  readonly steps: readonly StartupStepDescription[];
}

/** One bean in a {@link ContextDescription}. */
export interface BeanDescription {
  /** Unique within the description. */
  readonly name: string;
  readonly aliases: readonly string[];
  /** The name of its class, or else of its key, if either is known. For a `FactoryBean`, the product's. */
  readonly type?: string;
  /** The names of the further keys that its definition provides. */
  readonly provides: readonly string[];
  readonly scope: string;
  /**
   * Where its instances come from. An `instance` was given to `registerSingleton`, and a `supplied`
   * bean is given to each scope. A `parent` bean is an ancestor's: its own edges are left out.
   */
  readonly origin:
    'class' | 'factory' | 'factoryMethod' | 'instance' | 'override' | 'supplied' | 'parent';
  /** Where it was defined, if in a file. */
  readonly source?: SourceLocation;
  /** For an inner bean, the bean that holds it. */
  readonly owner?: string;
  readonly lazy: boolean;
  readonly primary: boolean;
  readonly abstract: boolean;
  readonly factoryBean: boolean;
  /** Whether it is a part of the container, such as a post-processor, and not of the application. */
  readonly infrastructure: boolean;
  /** The proxies that its holders are given, from the outermost in. */
  readonly proxies: readonly ('scoped' | 'aop')[];
  readonly advice: readonly MethodAdviceDescription[];
  /** What extensions say of it, such as its jobs. It is left out if they say nothing. */
  readonly notes?: readonly BeanNote[];
  /** Of its first creation. A bean that has not been made has none. */
  readonly timing?: BeanTiming;
}

/** Something that an extension does with a bean. It must hold no configuration values. */
export interface BeanNote {
  /** A noun in the singular, such as `job`. The report lists the notes of each kind together. */
  readonly kind: string;
  readonly method?: string;
  /** Such as `every 30s`. */
  readonly text: string;
}

/** A class of events, and the listeners that ask for it by that class. */
export interface EventDescription {
  /** The name of the class, made unique. `Object` stands for every event. */
  readonly type: string;
  readonly listeners: readonly {
    /** One of `beans`. A listener that was added in code has none. */
    readonly beanName?: string;
    /** The bean's method, or the name of the function that was added, if it has one. */
    readonly method?: string;
  }[];
}

/** The advice on one method, from the outermost in. */
export interface MethodAdviceDescription {
  readonly method: string;
  readonly advice: readonly {
    readonly kind:
      'around' | 'before' | 'after' | 'afterReturning' | 'afterThrowing' | 'introduction';
    /** The aspect or advisor, if it is a bean. */
    readonly beanName?: string;
    /** The aspect's method. */
    readonly method?: string;
    readonly pointcut?: string;
  }[];
}

/** Times in milliseconds. */
export interface BeanTiming {
  /** Since the refresh began. A lazy bean may start after the last step has ended. */
  readonly startedAt: number;
  /** `totalTime` less the time spent on the beans that it waited for. */
  readonly ownTime: number;
  readonly totalTime: number;
}

/** `from` needs `to`. Two beans have one edge for each injection point that joins them. */
export interface EdgeDescription {
  readonly from: string;
  readonly to: string;
  /**
   * An `argument` is a constructor's or a factory's, and a `property` may be a decorated field or
   * method. `provider`, `lazy` and `lookup` edges fetch the bean only when they are used. A `dynamic`
   * edge is one that no definition shows, but that a started context has seen.
   */
  readonly kind:
    | 'argument'
    | 'property'
    | 'factoryBean'
    | 'dependsOn'
    | 'provider'
    | 'lazy'
    | 'lookup'
    | 'dynamic';
  /** Such as `argument 0` or `property 'clock'`. */
  readonly injectionPoint?: string;
}

/** Beans that all need each other, directly or not, in order to be made. */
export interface CycleDescription {
  /** In the order in which creation comes to them. */
  readonly beans: readonly string[];
  /** Whether early references resolve it. If not, `validate()` reports an error. */
  readonly resolved: boolean;
  /** The beans that are handed to another before they are finished. */
  readonly earlyReferences: readonly string[];
}

/** One step of a refresh, such as `invokeBeanFactoryPostProcessors`. Times are in milliseconds. */
export interface StartupStepDescription {
  readonly name: string;
  /** Since the refresh began. */
  readonly startedAt: number;
  readonly totalTime: number;
}

/** An extension's part in `describe()` and `validate()`. It must build no bean. */
export interface ContextInspector {
  /** Is asked about each of the context's own beans whose class is known. */
  describeBean?(type: Class, beanName: string): readonly BeanNote[];
  /** Gives the problems to add to the list. If it throws, that is listed as an error. */
  validate?(context: InspectedContext): Awaitable<readonly ValidationProblem[]>;
}

/** A started context as it is, or else what a refresh would make. */
export interface InspectedContext {
  readonly description: ContextDescription;
  readonly environment: Environment;
  /** The class of one of the description's beans, if it is known. */
  classOf(beanName: string): Class | undefined;
  /** Resolves `${...}` as definitions have it resolved, which includes XML's placeholder files. */
  resolvePlaceholders(text: string): string;
}
