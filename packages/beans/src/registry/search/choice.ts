import type { Key } from '@vernal/core';
import type { Container } from '../../container.js';
import type { BeanDefinition, Qualifier } from '../../model/bean-definition.js';
import { NoUniqueBeanDefinitionError } from '../../model/errors/errors.js';
import { ambiguous } from '../missing.js';
import { definitionFor, planOf } from '../plan.js';
import type { BeanRecord, Match } from '../record.js';

const UNDEFINED: BeanDefinition = {};

/** The merged definition of a match. A registered singleton has an empty one. */
export function definitionOf({ record }: Match): BeanDefinition {
  return record.definition ? definitionFor(record) : UNDEFINED;
}

/** The best of several matches: the primary one, the one so named, or the one of highest priority. */
export function chooseOne(
  matches: readonly Match[],
  key: Key,
  name?: string,
  home?: Container,
): Match {
  if (matches.length === 1) return matches[0]!;
  const primaries = matches.filter((match) => definitionOf(match).primary);
  const local = primaries.filter(({ record }) => record.container === home);
  const nearest = local.length > 0 ? local : primaries;
  if (nearest.length > 1) throw ambiguous(key, nearest, 'are primary');
  const regular = matches.filter((match) => !definitionOf(match).fallback);
  const chosen =
    nearest[0] ??
    (regular.length === 1 ? regular[0] : undefined) ??
    (name === undefined ? undefined : matches.find((match) => answersTo(match, name))) ??
    highestPriority(matches, key);
  if (!chosen) throw ambiguous(key, matches);
  return chosen;
}

/** What `chooseOne` gives, or nothing for a tie, whose error must list all the rivals and not a few. */
export function winnerOf(...choice: Parameters<typeof chooseOne>): Match | undefined {
  try {
    return chooseOne(...choice);
  } catch (error) {
    if (error instanceof NoUniqueBeanDefinitionError) return undefined;
    throw error;
  }
}

function highestPriority(matches: readonly Match[], key: Key): Match | undefined {
  const priorityOf = (match: Match): number => definitionOf(match).priority ?? Infinity;
  const highest = matches.reduce((least, match) => Math.min(least, priorityOf(match)), Infinity);
  if (highest === Infinity) return undefined;
  const best = matches.filter((match) => priorityOf(match) === highest);
  if (best.length > 1) throw ambiguous(key, best, `have the priority ${highest}`);
  return best[0];
}

function answersTo({ name: own, record }: Match, name: string): boolean {
  return own === name || record.container.registry.aliases.resolve(name) === own;
}

/** Whether a match may be injected where this qualifier, or none, is asked for. */
export function isCandidate(match: Match, qualifier: Qualifier | undefined): boolean {
  return definitionOf(match).autowireCandidate !== false && hasQualifier(match, qualifier);
}

export function hasQualifier(match: Match, qualifier: Qualifier | undefined): boolean {
  if (qualifier === undefined) return true;
  const { qualifiers = [], attributes = {} } = definitionOf(match);
  if (typeof qualifier === 'string') {
    const words = qualifiers.map((own) => (typeof own === 'string' ? own : own.value));
    return words.includes(qualifier) || answersTo(match, qualifier);
  }
  const has = (own: Readonly<Record<string, unknown>>): boolean =>
    Object.entries(qualifier).every(([part, wanted]) => (own[part] ?? attributes[part]) === wanted);
  return has({}) || qualifiers.some((own) => has(typeof own === 'string' ? { value: own } : own));
}

/** Whether the match is the requester itself, or is made by a method of it. */
export function isSelfReference({ record }: Match, requester: BeanRecord | undefined): boolean {
  if (record === requester) return true;
  if (!requester || !record.definition || record.container !== requester.container) return false;
  return (
    definitionFor(record).factoryBean !== undefined &&
    planOf(record).factoryBeanName() === requester.name
  );
}
