import { ConversionService, VernalError, type Duration } from '@vernal/core';

/** Replaces the placeholders in a text. */
export type Resolve = (text: string) => string;

/** Refuses anything but an object whose keys are all known. */
export function checkOptions(subject: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new VernalError('INVALID_ARGUMENT', `${subject} takes an object of options.`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const message = `${subject} has no option '${unknown}'. Its options are ${known.join(', ')}.`;
  throw new VernalError('INVALID_ARGUMENT', message);
}

/** The milliseconds of a duration whose placeholders are resolved. */
export function millisecondsOf(option: string, duration: Duration, least: number): number {
  let milliseconds: number;
  try {
    milliseconds = new ConversionService().convert(duration, 'duration') ?? NaN;
  } catch (cause) {
    throw invalidSchedule(`'${option}' is not a duration. ${(cause as Error).message}`, cause);
  }
  if (Number.isFinite(milliseconds) && milliseconds >= least) return Math.ceil(milliseconds);
  throw invalidSchedule(`'${option}' must be at least ${least} ms and finite, not '${duration}'.`);
}

export function invalidSchedule(message: string, cause?: unknown): VernalError {
  return new VernalError('INVALID_SCHEDULE', message, cause === undefined ? {} : { cause });
}
