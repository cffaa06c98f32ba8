import { findAnnotations, type Class } from '@vernal/core';
import type { TransactionOptions } from '../contracts.js';
import { invalidArgument, messageOf } from '../errors.js';
import { OPTIONS, requireKnownOptions, toDefinition } from '../options.js';
import { requireKey } from './keys.js';
import { annotation, type TransactionalOptions } from './transactional.js';

/** One use of `@Transactional`. `place` is such as `Orders.place`. */
export interface Marking {
  readonly place: string;
  readonly options: TransactionalOptions;
}

export function markingsOf(type: Class): Marking[] {
  return findAnnotations(type, annotation).map(({ declaredBy, member, options }) => ({
    place: member ? `${declaredBy.name}.${String(member.name)}` : declaredBy.name,
    options,
  }));
}

/** Checks a marking, and gives the options for the manager, with any placeholder resolved. */
export function settle(
  { place, options }: Marking,
  resolve: (text: string) => string | null,
): TransactionOptions {
  const subject = `@Transactional() on ${place}`;
  requireKnownOptions(subject, options, [...OPTIONS, 'database']);
  const { database, ...rest } = options;
  // An import cycle can leave it undefined, and the work must not go to another database then.
  if ('database' in options) requireKey(`The 'database' of ${subject}`, database);
  let { timeout } = options;
  try {
    if (typeof timeout === 'string') timeout = resolve(timeout) ?? undefined;
  } catch (cause) {
    throw invalidArgument(`${subject}: ${messageOf(cause)}`, { cause });
  }
  return { ...toDefinition({ ...rest, timeout, name: subject }), name: options.name ?? place };
}
