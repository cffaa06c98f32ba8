import type { Key } from '@vernal/core';
import { sortByOrder } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import type { Qualifier } from '../../model/bean-definition.js';
import { refusePromise } from '../../model/errors/errors.js';
import { frozen } from '../../model/merge.js';
import type { Work } from '../../runtime/task.js';
import type { BeanRecord, Match } from '../record.js';
import { definitionOf, isCandidate, isSelfReference, winnerOf } from './choice.js';
import type { Choice } from './crowd.js';
import { hasType } from './matching.js';

/** A search for what to inject. */
export interface Need {
  readonly key: Key;
  readonly qualifier?: Qualifier;
  /** The parameter or property, whose name may pick a bean. */
  readonly name?: string;
  readonly requester?: BeanRecord;
  /** `false` makes no `FactoryBean` to learn its product's type. */
  readonly eager?: boolean;
}

/**
 * The beans of a type here and in the ancestors, but for those that a nearer name hides. Given a
 * choice, it may leave out those that cannot affect it.
 */
export function* matchesInLineage(
  container: Container,
  key: Key,
  eager = true,
  choice?: Choice,
): Work<readonly Match[]> {
  const { parent, registry, types } = container;
  const local = yield* choice ? types.shortlist(key, eager, choice) : types.find(key, true, eager);
  if (!parent) return local;
  // A default name that two classes happen to share, as minified ones do, hides nothing.
  const isHidden = ({ record }: Match): boolean => {
    const own = registry.get(registry.beanName(record.name));
    return own !== undefined && !(own.namedAfter && record.namedAfter && !own.hasKey(key));
  };
  const admits = choice?.admits;
  const above = admits
    ? { ...choice, admits: (match: Match) => !isHidden(match) && admits(match) }
    : choice;
  const inherited = yield* matchesInLineage(parent, key, eager, above);
  return [...local, ...inherited.filter((match) => !isHidden(match))];
}

/** The beans to choose one from. The requester itself is the last resort. */
export function* candidatesFor(container: Container, need: Need): Work<readonly Match[]> {
  const { key, name, qualifier, requester } = need;
  const named =
    name !== undefined || qualifier !== undefined ? yield* byName(container, need) : undefined;
  if (named) return [named];
  if (isCrowded(container, key) && !container.settings.candidateResolver) {
    const admits = (match: Match): boolean =>
      isCandidate(match, qualifier) && !isSelfReference(match, requester);
    const few = yield* eligibleFor(container, need, { name, qualifier, admits });
    if (few.length === 0) return few;
    const winner = winnerOf(few, key, name, container);
    if (winner) return [winner];
  }
  return yield* eligibleFor(container, need);
}

function isEligible(
  { settings }: Container,
  match: Match,
  { key, qualifier, requester }: Need,
): boolean {
  const isCandidateByDefault = isCandidate(match, qualifier);
  if (!settings.candidateResolver) return isCandidateByDefault;
  const answer = settings.candidateResolver.isAutowireCandidate({
    beanName: match.name,
    definition: frozen(definitionOf(match)),
    key,
    qualifier,
    requester: requester?.name,
    isCandidateByDefault,
  });
  return refusePromise(answer, 'An autowire candidate resolver');
}

function isCrowded({ types, parent }: Container, key: Key): boolean {
  return types.isCrowded(key) || (parent !== undefined && isCrowded(parent, key));
}

function* eligibleFor(container: Container, need: Need, choice?: Choice): Work<readonly Match[]> {
  const matches = yield* matchesInLineage(container, need.key, need.eager, choice);
  const eligible = matches.filter((match) => isEligible(container, match, need));
  const others = eligible.filter((match) => !isSelfReference(match, need.requester));
  return others.length > 0 ? others : eligible;
}

/** A bean that has the wanted name and type wins without a search, unless another is primary. */
function* byName(container: Container, need: Need): Work<Match | undefined> {
  const { key, name, qualifier, requester, eager } = need;
  const named = (wanted: unknown): Match | undefined =>
    typeof wanted === 'string' ? container.find(wanted) : undefined;
  const match = named(name) ?? named(qualifier);
  if (!match || !(yield* hasType(match.record, key, match !== match.record, eager ?? true)))
    return undefined;
  const { fallback, abstract, primary } = definitionOf(match);
  if (
    fallback ||
    abstract ||
    !isEligible(container, match, need) ||
    isSelfReference(match, requester)
  )
    return undefined;
  if (!container.lineage().some(({ registry }) => registry.hasPrimaries) && !primary) return match;
  const admits = (rival: Match): boolean => rival.record !== match.record;
  const rivals = yield* matchesInLineage(container, key, false, { admits, seeksPrimary: true });
  return rivals.some((rival) => admits(rival) && definitionOf(rival).primary) ? undefined : match;
}

/** The beans for a collection, in registration order. The requester is never among them. */
export function* elementsFor(container: Container, need: Need): Work<readonly Match[]> {
  const { key, eager, qualifier } = need;
  const choice =
    qualifier === undefined || container.settings.candidateResolver ? undefined : { qualifier };
  const matches = yield* matchesInLineage(container, key, eager, choice);
  const eligible = matches.filter(
    (match) => isEligible(container, match, need) && match.record !== need.requester,
  );
  const others = eligible.filter((match) => !isSelfReference(match, need.requester));
  return others.length > 0 ? others : eligible;
}

export function inOrder<T extends readonly [Match, ...unknown[]]>(found: readonly T[]): T[] {
  return sortByOrder(found, ([match]) => definitionOf(match).order ?? definitionOf(match).priority);
}
