import { VernalError } from '@vernal/core';
import { requireKnownOptions } from '@vernal/core/internal';

/** Bounds on what an expression may cost. Each is a positive whole number, or `Infinity`. */
export interface ExpressionLimits {
  /** Characters in the expression; for a template, in all its `#{...}` parts. Default: 10,000. */
  readonly maxLength?: number;
  /** Levels of nesting. Each link of a chain, as in `a.b.c` or `a + b + c`, is one. Default: 500. */
  readonly maxDepth?: number;
  /** Work in one evaluation: loops, regular expressions, long strings. Default: 1,000,000. */
  readonly maxSteps?: number;
  /** Characters and elements in a string, list or map that it builds. Default: 1,000,000. */
  readonly maxResultSize?: number;
}

export type Limits = Required<ExpressionLimits>;

const DEFAULTS: Limits = {
  maxLength: 10_000,
  maxDepth: 500,
  maxSteps: 1_000_000,
  maxResultSize: 1_000_000,
};

/** Checks the limits that a user gave, and fills in the rest. */
export function resolveLimits(given: ExpressionLimits | undefined): Limits {
  if (given === undefined) return DEFAULTS;
  checkOptions('ExpressionLimits', given, Object.keys(DEFAULTS));
  const limits = { ...DEFAULTS };
  for (const name of Object.keys(DEFAULTS) as (keyof Limits)[]) {
    const value = given[name];
    if (value === undefined) continue;
    if (value !== Infinity && !(Number.isInteger(value) && value > 0)) {
      const reason = `The limit '${name}' must be a positive whole number or Infinity.`;
      throw new VernalError('INVALID_ARGUMENT', reason);
    }
    limits[name] = value;
  }
  return limits;
}

/** Refuses what is no object, and a misspelt name, which would leave a default in force. */
export function checkOptions(owner: string, given: unknown, known: string[]): void {
  if (typeof given === 'object' && given !== null) return requireKnownOptions(owner, given, known);
  throw new VernalError('INVALID_ARGUMENT', `${owner} takes an object of options.`);
}

const EXCESS: Record<keyof Limits, string> = {
  maxLength: 'is too long',
  maxDepth: 'goes too deep',
  maxSteps: 'takes too many steps',
  maxResultSize: 'builds too large a value',
};

/** Why an expression that passes this limit is refused. */
export function pastLimit(limits: Limits, name: keyof Limits): string {
  return `The expression ${EXCESS[name]}: the limit '${name}' is ${limits[name]}.`;
}
