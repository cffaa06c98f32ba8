import { VernalError } from '@vernal/core';
import { isPromise } from '@vernal/core/internal';
import type { SourceLocation } from '../bean-definition.js';
import { composeMessage, remember } from './message.js';

/** What a {@link BeansError} can say beside its reason. */
export interface BeansErrorDetails {
  readonly beanName?: string;
  readonly source?: SourceLocation;
  /** What to do about it. It ends the message. */
  readonly fix?: string;
  readonly cause?: unknown;
}

/**
 * The base of the container's errors. They are flat: a fault deep in a graph is thrown as one
 * error, and `path` tells how it was reached.
 */
export class BeansError extends VernalError {
  /** The bean at fault. */
  readonly beanName: string | undefined;
  /** The names of the beans from the request to the fault. */
  readonly path: readonly string[];
  /** What asked for the bean, such as `argument 0 of 'signup'`. */
  readonly injectionPoint: string | undefined;
  /** Where the faulty definition or reference was written, if it came from a file. */
  readonly source: SourceLocation | undefined;
  /** Further errors that were met on the way, or while cleaning up. */
  readonly suppressed: unknown[] = [];

  constructor(code: string, reason: string, details: BeansErrorDetails = {}) {
    const { beanName, source, fix } = details;
    const options = 'cause' in details ? { cause: details.cause } : undefined;
    super(code, composeMessage({ reason, fix, source }), options);
    this.beanName = beanName;
    this.path = beanName === undefined ? [] : [beanName];
    this.source = source;
    remember(this, { reason, fix });
  }

  override get name(): string {
    return 'BeansError';
  }
}

/** No bean has the name or the type that was asked for. */
export class NoSuchBeanDefinitionError extends BeansError {
  override get name(): string {
    return 'NoSuchBeanDefinitionError';
  }
}

/** One bean was asked for, and several fit equally well. */
export class NoUniqueBeanDefinitionError extends NoSuchBeanDefinitionError {
  override get name(): string {
    return 'NoUniqueBeanDefinitionError';
  }
}

/** A definition cannot be read or registered. */
export class BeanDefinitionStoreError extends BeansError {
  override get name(): string {
    return 'BeanDefinitionStoreError';
  }
}

/** A definition names a method that its class lacks, or that cannot be called. */
export class BeanDefinitionValidationError extends BeansError {
  override get name(): string {
    return 'BeanDefinitionValidationError';
  }
}

/** A class name leads to no class. */
export class CannotLoadBeanClassError extends BeansError {
  override get name(): string {
    return 'CannotLoadBeanClassError';
  }
}

/** A `#{...}` cannot be parsed or evaluated. */
export class BeanExpressionError extends BeansError {
  override get name(): string {
    return 'BeanExpressionError';
  }
}

/** A constructor or factory method threw, or there is none to call. */
export class BeanInstantiationError extends BeansError {
  override get name(): string {
    return 'BeanInstantiationError';
  }
}

/** A bean could not be made. If its own code threw, that error is the `cause`. */
export class BeanCreationError extends BeansError {
  override get name(): string {
    return 'BeanCreationError';
  }
}

/** Beans need each other in a way that no early reference resolves. */
export class BeanCurrentlyInCreationError extends BeanCreationError {
  override get name(): string {
    return 'BeanCurrentlyInCreationError';
  }
}

/** A singleton was asked for while the singletons are being destroyed. */
export class BeanCreationNotAllowedError extends BeanCreationError {
  override get name(): string {
    return 'BeanCreationNotAllowedError';
  }
}

/** The definition is only a parent for others. */
export class BeanIsAbstractError extends BeanCreationError {
  override get name(): string {
    return 'BeanIsAbstractError';
  }
}

/** A parameter or property has no value that fits. */
export class UnsatisfiedDependencyError extends BeanCreationError {
  override get name(): string {
    return 'UnsatisfiedDependencyError';
  }
}

/** A scoped bean was asked for outside its scope. A custom scope throws it to say so. */
export class ScopeNotActiveError extends BeanCreationError {
  override get name(): string {
    return 'ScopeNotActiveError';
  }
}

/** A synchronous call met async work. The work goes on, and `getBeanAsync` joins it. */
export class AsyncBeanError extends BeansError {
  override get name(): string {
    return 'AsyncBeanError';
  }
}

/** The bean is not of the type that was asked for. */
export class BeanNotOfRequiredTypeError extends BeansError {
  override get name(): string {
    return 'BeanNotOfRequiredTypeError';
  }
}

/** `&name` was asked of a bean that is no `FactoryBean`. */
export class BeanIsNotAFactoryError extends BeanNotOfRequiredTypeError {
  override get name(): string {
    return 'BeanIsNotAFactoryError';
  }
}

/** A value cannot be converted to the type of its property. */
export class TypeMismatchError extends BeansError {
  override get name(): string {
    return 'TypeMismatchError';
  }
}

/** A property path is malformed, unknown or not writable. */
export class InvalidPropertyError extends BeansError {
  override get name(): string {
    return 'InvalidPropertyError';
  }
}

/** Thrown by a `FactoryBean` that is asked for its product, in a cycle, before it is ready. */
export class FactoryBeanNotInitializedError extends BeansError {
  constructor(reason = 'The FactoryBean is not initialized yet.') {
    super('FACTORY_BEAN_NOT_INITIALIZED', reason);
  }

  override get name(): string {
    return 'FactoryBeanNotInitializedError';
  }
}

/** The error for a call that is wrong whatever the definitions are. */
export function invalidArgument(reason: string, fix?: string): BeansError {
  return new BeansError('INVALID_ARGUMENT', reason, { fix });
}

/** The result of a hook that nothing can wait for. */
export function refusePromise<T>(result: T, hook: string): T {
  if (!isPromise(result)) return result;
  result.catch(() => {});
  throw new TypeError(`${hook} cannot be async.`);
}
