import { BeansError } from '@vernal/beans';
import { addSuppressed } from '@vernal/beans/internal';
import { showThrown } from '@vernal/core/internal';

/** A piece of the application's code that the context calls. */
export interface Callee {
  /** The code of the error for its failure. */
  readonly code: string;
  /** Begins a sentence, as in `start() of 'server'`. */
  readonly description: string;
  readonly beanName?: string;
}

/** Describes a method of a bean, or of an object that was added in code and has no name. */
export function callee(code: string, method: string, beanName: string | undefined): Callee {
  const owner = beanName === undefined ? 'an object added in code' : `'${beanName}'`;
  return { code, description: `${method}() of ${owner}`, beanName };
}

/** One flat error: the container's own passes through, and any other becomes the `cause`. */
export function failureOf({ code, description, beanName }: Callee, thrown: unknown): BeansError {
  if (thrown instanceof BeansError) return thrown;
  const reason = `${description} failed: ${showThrown(thrown)}`;
  return new BeansError(code, reason, { beanName, cause: thrown });
}

/** The error for an operation that went on past its failures. */
export function aggregate(errors: readonly unknown[], doing: string): AggregateError {
  const count = errors.length === 1 ? 'A step' : `${errors.length} steps`;
  const shown = errors.slice(0, 5).map((error) => showThrown(error).split('\n')[0]);
  return new AggregateError(errors, [`${count} failed while ${doing}:`, ...shown].join('\n  '));
}

/** Throws the first of the errors, if there is one, with the others in its `suppressed`. */
export function throwFirst([first, ...later]: readonly BeansError[]): void {
  if (!first) return;
  addSuppressed(first, later);
  throw first;
}
