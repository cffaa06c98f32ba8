import { BeanInstantiationError, type BeansError } from './errors/errors.js';

/** User code that a creation runs, and the error that stands for its failure. */
export interface Activity {
  /** Completes "Could not create 'orders': ...". */
  readonly subject: string;
  readonly code: string;
  readonly error?: typeof BeansError;
  /** Whether the beans that it looks up are the bean's dependencies. */
  readonly isFactory?: boolean;
  readonly fix?: string;
}

export const PREPARING: Activity = { subject: 'preparing it', code: 'CREATION_FAILED' };

export const FACTORY: Activity = {
  subject: 'its factory',
  code: 'FACTORY_FAILED',
  isFactory: true,
};

export const GET_OBJECT: Activity = { subject: 'its getObject()', code: 'FACTORY_FAILED' };

export const PROCESSING: Activity = { subject: 'a post-processor', code: 'PROCESSOR_FAILED' };

export const CONSTRUCTOR: Activity = {
  subject: 'its constructor',
  code: 'CONSTRUCTOR_FAILED',
  error: BeanInstantiationError,
};

export function callingMethod(name: PropertyKey, code = 'INIT_FAILED'): Activity {
  return { subject: `its ${String(name)}()`, code };
}

export function setting(name: PropertyKey): Activity {
  return { subject: `setting '${String(name)}'`, code: 'PROPERTY_FAILED' };
}
