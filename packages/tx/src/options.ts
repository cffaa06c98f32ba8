import { ConversionService, type Class, type Duration } from '@vernal/core';
import type { BeginOptions, Isolation, Propagation, TransactionOptions } from './contracts.js';
import { invalidArgument } from './errors.js';

export const PROPAGATIONS: readonly Propagation[] = [
  'REQUIRED',
  'REQUIRES_NEW',
  'NESTED',
  'SUPPORTS',
  'NOT_SUPPORTED',
  'MANDATORY',
  'NEVER',
];

/** From the weakest to the strictest. */
export const ISOLATIONS: readonly Isolation[] = [
  'READ_UNCOMMITTED',
  'READ_COMMITTED',
  'REPEATABLE_READ',
  'SERIALIZABLE',
];

/** A timer that is set for longer than this fires at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;

export const OPTIONS = ['propagation', 'isolation', 'readOnly', 'timeout', 'noRollbackFor', 'name'];

/** Options that have been checked. */
export interface Definition extends BeginOptions {
  readonly propagation: Propagation;
  readonly noRollbackFor: readonly Class[];
  readonly name: string;
}

export function toDefinition(options: TransactionOptions): Definition {
  const name = options?.name ?? 'manager.run()';
  requireKnownOptions(name, options, OPTIONS);
  const { propagation = 'REQUIRED', isolation, readOnly, timeout, noRollbackFor = [] } = options;
  requireOneOf(name, 'propagation', propagation, PROPAGATIONS);
  if (isolation !== undefined) requireOneOf(name, 'isolation', isolation, ISOLATIONS);
  if (readOnly !== undefined) requireOneOf(name, 'readOnly', readOnly, [true, false]);
  const classes = Array.isArray(noRollbackFor) ? noRollbackFor : [noRollbackFor];
  if (!classes.every((type) => typeof type === 'function' && type.prototype)) {
    throw invalidArgument(`${name}: 'noRollbackFor' must be a class of errors, or a list of them.`);
  }
  return {
    propagation,
    isolation,
    readOnly,
    timeout: timeout === undefined ? undefined : toMilliseconds(name, 'timeout', timeout),
    noRollbackFor: classes,
    name,
  };
}

export function rollsBackFor({ noRollbackFor }: Definition, error: unknown): boolean {
  return !noRollbackFor.some((type) => error instanceof type);
}

export function requireKnownOptions(subject: string, given: object, known: string[]): void {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw invalidArgument(`${subject}: the options must be an object.`);
  }
  for (const option in given) {
    if (known.includes(option)) continue;
    throw invalidArgument(`${subject} has no option '${option}'. It takes ${known.join(', ')}.`);
  }
}

export function requireOneOf<T>(
  subject: string,
  option: string,
  given: T,
  allowed: readonly T[],
): void {
  if (allowed.includes(given)) return;
  const shown = typeof given === 'string' ? `'${given}'` : String(given);
  throw invalidArgument(`${subject}: '${option}' is ${shown}, not one of ${allowed.join(', ')}.`);
}

let conversions: ConversionService | undefined;

export function toMilliseconds(subject: string, option: string, duration: Duration): number {
  let milliseconds: unknown = duration;
  let cause: unknown;
  try {
    if (typeof duration === 'string') {
      milliseconds = (conversions ??= new ConversionService()).convert(duration, 'duration');
    }
  } catch (error) {
    cause = error;
  }
  if (typeof milliseconds === 'number' && milliseconds > 0 && milliseconds <= LONGEST_TIMER) {
    return Math.ceil(milliseconds);
  }
  const wanted = "milliseconds or text such as '30s', above 0 and below 25 days";
  const message = `${subject}: '${option}' is '${String(duration)}', but must be ${wanted}.`;
  throw invalidArgument(message, cause ? { cause } : undefined);
}
