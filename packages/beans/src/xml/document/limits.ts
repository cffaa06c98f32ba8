import type { ConfigLimits } from '@vernal/core/config';
import { limitsOf } from '@vernal/core/config/internal';
import { requireKnownOptions } from '@vernal/core/internal';
import type { SourceLocation } from '../../model/bean-definition.js';
import { invalidArgument, type BeanDefinitionStoreError } from '../../model/errors/errors.js';
import { faultAt } from './faults.js';

/**
 * Bounds on one load, far above what real files need. Those of `ConfigLimits` are for each file of
 * properties that a document names.
 */
export interface XmlLimits extends ConfigLimits {
  /** The size of all its documents together, imports included. 32 MiB by default. */
  readonly maxBytes?: number;
  /** How deep elements may nest. 256 by default. */
  readonly maxDepth?: number;
  /** How long a chain of imports may be. 64 by default. */
  readonly maxImportDepth?: number;
  /** How many files it may read. One that is imported twice counts twice. 10,000 by default. */
  readonly maxFiles?: number;
}

export type Limits = Required<XmlLimits>;

const DEFAULTS = { maxBytes: 2 ** 25, maxDepth: 256, maxImportDepth: 64, maxFiles: 10_000 };

export function checkedLimits(limits: XmlLimits = {}): Limits {
  requireKnownOptions('limits', limits, Object.keys({ ...DEFAULTS, ...limitsOf() }));
  const given = Object.entries(limits).filter(([name, it]) => name in DEFAULTS && it !== undefined);
  for (const [name, limit] of given) {
    if (limit === Infinity || (Number.isInteger(limit) && limit >= 0)) continue;
    throw invalidArgument(`limits.${name} must be a whole number or Infinity, not ${limit}.`);
  }
  return { ...DEFAULTS, ...Object.fromEntries(given), ...propertyLimitsOf(limits) };
}

/** The bounds on a file of properties. */
export function propertyLimitsOf({ size, depth, aliasedValues }: XmlLimits = {}): Record<
  keyof ConfigLimits,
  number
> {
  return limitsOf({ size, depth, aliasedValues });
}

export function limitExceeded(
  source: SourceLocation,
  name: keyof Limits,
  reason: string,
): BeanDefinitionStoreError {
  const fix = `If that is intended, raise the option limits.${name}.`;
  return faultAt({ source }, 'XML_LIMIT_EXCEEDED', reason, { fix });
}
