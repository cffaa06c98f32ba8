import type { Class, TypeSpec } from '@vernal/core';
import {
  classOf,
  isAssignable,
  isInstance,
  isKey,
  isToken,
  superclassOf,
} from '@vernal/core/internal';
import type { Container } from '../../container.js';

/** Whether the value can be passed for the type as it is. */
export function fits(container: Container, value: unknown, type: TypeSpec): boolean {
  if (value === undefined || (value === null && type === String)) return true;
  if (value === null || !isKey(type)) return isInstance(value, type);
  if (isToken(type) ? isAssignable(type, classOf(value)!) : isInstance(value, type)) return true;
  return container.lineage().some(({ types }) => types.vouchesFor(value, type));
}

/**
 * How far the arguments are from an overload's types. The lowest weight wins.
 *
 * Leniently, arguments that fit unconverted get a head start of 1024, and then the nearest types
 * win. Strictly, there are only three ranks, so that a tie shows.
 */
export function weigh(
  container: Container,
  types: readonly TypeSpec[],
  converted: readonly unknown[],
  unconverted: readonly unknown[],
  isLenient: boolean,
): number {
  // A token cannot be checked on an object, so one that passed conversion fits, if poorly.
  const after = difference(container, types, converted, converted !== unconverted || isLenient);
  const before = difference(container, types, unconverted, false);
  if (isLenient) return Math.min(after, before - 1024);
  return after === Infinity ? Infinity : before === Infinity ? 1 : 0;
}

function difference(
  container: Container,
  types: readonly TypeSpec[],
  values: readonly unknown[],
  trustTokens: boolean,
): number {
  let total = 0;
  for (const [index, type] of types.entries()) {
    const value = values[index];
    if (fits(container, value, type)) total += value == null ? 0 : distance(classOf(value)!, type);
    else if (trustTokens && isToken(type) && isInstance(value, type)) total += 512;
    else return Infinity;
  }
  return total;
}

/** 2 for each superclass that still fits, and 1 more for a token. */
function distance(actual: Class, type: TypeSpec): number {
  if (!isKey(type)) return 0;
  let total = isToken(type) ? 1 : 0;
  for (let at = actual; at !== type && at !== Object; total += 2) {
    at = superclassOf(at) ?? Object;
    if (!isAssignable(type, at)) break;
  }
  return total;
}
