import { isWired } from '../model/descriptors.js';
import { BeanCreationError, BeanInstantiationError, BeansError } from '../model/errors/errors.js';
import { isPlaced, place, showThrown, type Place } from '../model/errors/message.js';
import type { Input } from '../registry/plan.js';
import type { Creation } from './creation.js';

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

/** The one error for whatever was thrown in a creation. A container error is never wrapped. */
export function explain(creation: Creation, thrown: unknown): BeansError {
  // What it was abandoned with has been given to its callers, and must not change.
  if (creation.state === 'failed' && thrown === creation.outcome) return thrown as BeansError;
  return locate(thrown instanceof BeansError ? thrown : wrap(creation, thrown), creation);
}

function wrap({ activity, point, record }: Creation, cause: unknown): BeansError {
  const { subject, code, error = BeanCreationError, fix } = point ? PREPARING : activity;
  const reason = `Could not create '${record.name}': ${subject} failed: ${showThrown(cause)}`;
  return new error(code, reason, { beanName: record.name, cause, fix });
}

/** Gives an error the path of the creation in which it arose. */
export function locate<E extends BeansError>(error: E, creation: Creation | undefined): E {
  if (!creation || isPlaced(error)) return error;
  const path = creation.path();
  const isAboutAnother = error.beanName !== undefined && error.beanName !== creation.record.name;
  if (isAboutAnother) path.push(error.beanName);
  if (creation.point || isAboutAnother) return place(error, { path, ...neededBy(creation) });
  return place(error, {
    path,
    source: creation.plan.definition.source,
    ...neededBy(creation.parent),
  });
}

/** `argument 0`, or `property 'url'`. */
export function showPoint({ label, member }: Input): string {
  return typeof member === 'number'
    ? `${label} ${member}`
    : member
      ? `${label} '${member}'`
      : label;
}

/** The injection point that a creation is resolving. */
export function neededBy(creation: Creation | undefined): Omit<Place, 'path'> {
  if (!creation?.point) return {};
  const { entry } = creation.point;
  return {
    injectionPoint: `${showPoint(creation.point)} of '${creation.record.name}'`,
    injectionSource: (isWired(entry) ? entry.source : undefined) ?? creation.plan.definition.source,
  };
}
