import {
  ApplicationContext,
  ConversionService,
  literal,
  value,
  VernalError,
} from '@vernal/context';
import type { Descriptor, Duration } from '@vernal/context';

/** A longer delay would make a timer fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export function invalidArgument(message: string, cause?: unknown): VernalError {
  return new VernalError('INVALID_ARGUMENT', message, cause === undefined ? {} : { cause });
}

/** `owner` names the function that was called. */
export function requireContext(owner: string, context: unknown): void {
  if (context instanceof ApplicationContext) return;
  throw invalidArgument(`The first argument of ${owner} must be an ApplicationContext.`);
}

/** Refuses a misspelt option, which would otherwise be ignored. */
export function requireKnownOptions(owner: string, options: unknown, known: string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw invalidArgument(`The options of ${owner} must be an object.`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw invalidArgument(`${owner} has no option '${unknown}'. It takes ${known.join(', ')}.`);
}

/** A duration whose placeholders are resolved, as a timer takes it. `subject` names the option. */
export function toMilliseconds(subject: string, duration: Duration): number {
  let milliseconds: unknown;
  try {
    milliseconds =
      typeof duration === 'number'
        ? duration
        : new ConversionService().convert(duration, 'duration');
  } catch (error) {
    throw invalidArgument(`${subject} is no duration. ${messageOf(error)}`, error);
  }
  if (typeof milliseconds === 'number' && milliseconds >= 0) {
    return Math.min(milliseconds, LONGEST_TIMER);
  }
  throw invalidArgument(`${subject} must be a duration of 0 or more, not ${String(duration)}.`);
}

/** What was thrown, as text. Node and the container put their reasons inside an `AggregateError`. */
export function messageOf(thrown: unknown): string {
  if (thrown instanceof AggregateError && !thrown.message) {
    return thrown.errors.map(messageOf).join('; ');
  }
  const message = (thrown as Partial<Error> | null | undefined)?.message;
  if (typeof message === 'string') return message;
  return typeof thrown === 'object' && thrown !== null ? 'An object was thrown.' : String(thrown);
}

/** An option as an entry of `inject`, so that its placeholders are resolved, and validated too. */
export function setting<T extends string | number | undefined>(option: T): Descriptor<T | string> {
  return typeof option === 'string' ? value(option) : literal(option);
}
