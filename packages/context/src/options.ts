import { Environment, ResourceLoader, type Duration } from '@vernal/core';
import {
  convertValue,
  hasMethod,
  isKey,
  isObject,
  requireKnownOptions,
} from '@vernal/core/internal';
import type { BeanFactory, BeanFactoryOptions } from '@vernal/beans';
import { invalidArgument } from '@vernal/beans/internal';
import type { ExpressionLimits } from '@vernal/expression';

/** The options of an `ApplicationContext`: those of its factory, and these. */
export interface ApplicationContextOptions extends BeanFactoryOptions {
  /** By default the parent's, or else one that reads the process's variables. */
  readonly environment?: Environment;
  /** Bounds the expressions in definitions and in listeners' conditions. */
  readonly expressionLimits?: ExpressionLimits;
  /** How long each phase of lifecycle beans may take to stop. By default `'10s'`. */
  readonly timeoutPerShutdownPhase?: Duration;
  /** The folders that `classpath:` searches. By default the parent's, or else the working folder. */
  readonly resourceRoots?: readonly string[];
}

/** The options of `refresh()`. */
export interface RefreshOptions {
  /** Gives up the refresh without waiting for the beans that are pending. */
  readonly signal?: AbortSignal;
}

/** What a subclass of `ApplicationContext` loads definitions into. */
export interface DefinitionTarget {
  readonly beanFactory: BeanFactory;
  readonly environment: Environment;
  readonly resourceLoader: ResourceLoader;
  /**
   * Whether a class's sole or marked constructor is autowired. `true` until it is changed.
   *
   * @internal
   */
  autowireConstructors: boolean;
  /** Registers the components in the modules that match. */
  scan(...patterns: (string | URL)[]): Promise<void>;
}

/** A context's options, checked and with their defaults. */
export interface Settings {
  readonly factoryOptions: BeanFactoryOptions;
  readonly environment: Environment;
  readonly resourceLoader: ResourceLoader;
  readonly expressionLimits: ExpressionLimits | undefined;
  readonly timeoutPerShutdownPhase: number;
}

const OPTIONS = [
  'parent',
  'classes',
  'logger',
  'allowCircularReferences',
  'allowBeanDefinitionOverriding',
  'allowRawInjectionDespiteWrapping',
  'concurrency',
  'environment',
  'expressionLimits',
  'timeoutPerShutdownPhase',
  'resourceRoots',
] satisfies (keyof ApplicationContextOptions)[];

export function settingsOf(
  options: ApplicationContextOptions,
  parent: Settings | undefined,
): Settings {
  if (!isObject(options) || isKey(options)) {
    throw invalidArgument('A context takes its options.', 'Give it classes with register().');
  }
  requireKnownOptions('ApplicationContext', options, OPTIONS);
  const {
    environment,
    expressionLimits,
    timeoutPerShutdownPhase = 10_000,
    resourceRoots,
    ...rest
  } = options;
  if (environment !== undefined && !(environment instanceof Environment)) {
    throw invalidArgument(
      "'environment' must be an Environment.",
      'For example: new Environment({ properties }).',
    );
  }
  if (
    rest.logger !== undefined &&
    !['warn', 'error'].every((level) => level in Object(rest.logger))
  ) {
    throw invalidArgument("'logger' must have the methods warn and error, as console has.");
  }
  if (parent && environment !== parent.environment) environment?.merge(parent.environment);
  const inheritedLoader = resourceRoots ? undefined : parent?.resourceLoader;
  const own = environment ?? parent?.environment ?? new Environment();
  return {
    factoryOptions: { ...rest, logger: rest.logger ?? parent?.factoryOptions.logger },
    environment: own,
    resourceLoader: inheritedLoader ?? new ResourceLoader({ roots: resourceRoots }),
    expressionLimits: expressionLimits ?? parent?.expressionLimits,
    timeoutPerShutdownPhase: shutdownTimeoutOf(timeoutPerShutdownPhase, own),
  };
}

function shutdownTimeoutOf(given: Duration, environment: Environment): number {
  const text = typeof given === 'string' && environment.resolveRequiredPlaceholders(given);
  let milliseconds: unknown = given;
  try {
    if (text) milliseconds = convertValue(text, 'duration');
  } catch {
    // It stays text, and is refused with the option's name.
  }
  if (typeof milliseconds === 'number' && milliseconds >= 0) return milliseconds;
  throw invalidArgument(
    "'timeoutPerShutdownPhase' must be a number of milliseconds, a duration such as '30s', or Infinity.",
  );
}

export function signalOf(options: RefreshOptions = {}): AbortSignal | undefined {
  const { signal } = Object(options) as RefreshOptions;
  const isSignal = (value: unknown): boolean => hasMethod(value, 'addEventListener');
  if (!isObject(options) || isSignal(options) || (signal !== undefined && !isSignal(signal))) {
    throw invalidArgument('refresh() takes { signal }, with an AbortSignal.');
  }
  requireKnownOptions('refresh()', options, ['signal']);
  return signal;
}
