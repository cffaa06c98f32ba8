import { ConversionService, VernalError, type Duration } from '@vernal/core';

/** Replaces the placeholders in a text. */
export type Resolve = (text: string) => string;

/** Refuses anything but an object whose keys are all known. */
export function checkOptions(subject: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw invalidArgument(`${subject} takes an object of options.`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw invalidArgument(
    `${subject} has no option '${unknown}'. Its options are ${known.join(', ')}.`,
  );
}

/** The milliseconds of a duration, which must be above zero. `subject` names the option. */
export function millisecondsOf(subject: string, duration: Duration, resolve: Resolve): number {
  if (duration === Infinity) return duration;
  const milliseconds = explained(subject, () => {
    const resolved = typeof duration === 'string' ? resolve(duration) : duration;
    return new ConversionService().convert(resolved, 'duration');
  });
  if (milliseconds !== null && milliseconds > 0) return Math.ceil(milliseconds);
  throw invalidArgument(`${subject} must be above zero, not '${duration}'.`);
}

/** Runs a step, and names the subject in the error of any of Vernal's that it throws. */
export function explained<T>(subject: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw placed(subject, error);
  }
}

/** The error with its subject in front. What the application's own code threw stays as it is. */
export function placed(subject: string, cause: unknown): unknown {
  if (!(cause instanceof VernalError)) return cause;
  return new VernalError(cause.code, `${subject}: ${cause.message}`, { cause });
}

export function invalidArgument(message: string): VernalError {
  return new VernalError('INVALID_ARGUMENT', message);
}
