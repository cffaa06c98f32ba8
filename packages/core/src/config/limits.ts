import { convertValue } from '../conversion/convert-value.js';
import { VernalError } from '../errors.js';
import { isPlainObject } from '../support/objects.js';
import { requireKnownOptions } from '../support/options.js';

/** Bounds on each configuration file. `Infinity` lifts one. */
export interface ConfigLimits {
  /** Its bytes, as a number or as text. By default `'32MB'`. */
  readonly size?: number | string;
  /** The number of parts in a key, whether nesting or dots give them. By default 500. */
  readonly depth?: number;
  /** How many values the aliases and merges of a YAML file may repeat. By default 1,000,000. */
  readonly aliasedValues?: number;
}

export type Limits = { readonly [Name in keyof ConfigLimits]-?: number };

const DEFAULTS: Limits = { size: 32 * 1024 * 1024, depth: 500, aliasedValues: 1_000_000 };

const FAULTS: Record<keyof Limits, (limit: string) => string> = {
  size: (limit) => `The file is larger than ${limit} bytes.`,
  depth: (limit) => `Keys are nested more than ${limit} deep.`,
  aliasedValues: (limit) => `Aliases expand too far, to more than ${limit} values.`,
};

/** `names` are those that the caller has a use for. */
export function limitsOf(given: ConfigLimits = {}, names = Object.keys(DEFAULTS)): Limits {
  if (!isPlainObject(given as unknown)) {
    throw new VernalError(
      'INVALID_ARGUMENT',
      "Give 'limits' as an object, as in { size: '64MB' }.",
    );
  }
  requireKnownOptions("'limits'", given, names);
  const limits = { ...DEFAULTS };
  for (const name of Object.keys(DEFAULTS) as (keyof Limits)[]) {
    const value = given[name] ?? DEFAULTS[name];
    const subject = `the option 'limits.${name}'`;
    const isSize = name === 'size' && typeof value === 'string';
    const limit = isSize ? convertValue(value, 'bytes', { subject }) : value;
    if (typeof limit !== 'number' || !(limit > 0)) {
      throw new VernalError('INVALID_ARGUMENT', `Give ${subject} a number above 0.`);
    }
    limits[name] = limit;
  }
  return limits;
}

/** `place` is a file, or a file and a line. */
export function beyondLimit(
  place: string,
  name: keyof Limits,
  limits: Limits,
  faultOf = FAULTS[name],
): VernalError {
  const fault = faultOf(limits[name].toLocaleString('en'));
  const fix = `The option 'limits.${name}' sets this limit.`;
  return new VernalError('CONFIGURATION_TOO_LARGE', `${place}: ${fault} ${fix}`);
}
