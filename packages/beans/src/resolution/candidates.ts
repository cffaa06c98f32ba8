import type { Key } from '@vernal/core';
import { sortByOrder } from '@vernal/core/internal';
import type { Container } from '../container.js';
import type { Qualifier } from '../definition/bean-definition.js';
import type { BeanRecord, Match } from '../registry/record.js';
import type { Work } from '../work/task.js';
import { definitionOf, isCandidate, isSelfReference } from './choice.js';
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

/** The beans of a type here and in the ancestors, but for those that a nearer name hides. */
export function* matchesInLineage(
  container: Container,
  key: Key,
  eager = true,
): Work<readonly Match[]> {
  const local = yield* container.types.find(key, true, eager);
  if (!container.parent) return local;
  const { registry } = container;
  const inherited = yield* matchesInLineage(container.parent, key, eager);
  // A default name that two classes happen to share, as minified ones do, hides nothing.
  const isHidden = ({ record }: Match): boolean => {
    const own = registry.get(registry.beanName(record.name));
    return own !== undefined && !(own.namedAfter && record.namedAfter && !own.hasKey(key));
  };
  return [...local, ...inherited.filter((match) => !isHidden(match))];
}

/** The beans to choose one from. The requester itself is the last resort. */
export function* candidatesFor(container: Container, need: Need): Work<readonly Match[]> {
  const named =
    need.name !== undefined || need.qualifier !== undefined
      ? yield* byName(container, need)
      : undefined;
  const chosen = named ?? standingOut(container, need);
  if (chosen) return [chosen];
  const matches = yield* matchesInLineage(container, need.key, need.eager);
  const eligible = matches.filter((match) => isCandidate(match, need.qualifier));
  const others = eligible.filter((match) => !isSelfReference(match, need.requester));
  return others.length > 0 ? others : eligible;
}

/** Of very many beans with the key, the only one that is primary or that has the qualifier. */
function standingOut(container: Container, { key, qualifier, requester }: Need): Match | undefined {
  if (container.parent || typeof qualifier === 'object') return undefined;
  // A bean of that name has the qualifier too.
  if (qualifier !== undefined && container.find(qualifier)) return undefined;
  const [match, rival] = container.types.standingOut(key, qualifier) ?? [];
  return match && !rival && isCandidate(match, qualifier) && !isSelfReference(match, requester)
    ? match
    : undefined;
}

/** A bean that has the wanted name and type wins without a search, unless another is primary. */
function* byName(
  container: Container,
  { key, name, qualifier, requester, eager }: Need,
): Work<Match | undefined> {
  const named = (wanted: unknown): Match | undefined =>
    typeof wanted === 'string' ? container.find(wanted) : undefined;
  const match = named(name) ?? named(qualifier);
  if (!match || !(yield* hasType(match.record, key, match !== match.record, eager ?? true)))
    return undefined;
  const { fallback, abstract, primary } = definitionOf(match);
  if (fallback || abstract || !isCandidate(match, qualifier) || isSelfReference(match, requester))
    return undefined;
  if (!container.lineage().some(({ hasPrimaries }) => hasPrimaries) && !primary) return match;
  const rivals = yield* matchesInLineage(container, key, false);
  return rivals.some((rival) => rival.record !== match.record && definitionOf(rival).primary)
    ? undefined
    : match;
}

/** The beans for a collection, in registration order. The requester is never among them. */
export function* elementsFor(container: Container, need: Need): Work<readonly Match[]> {
  const matches = yield* matchesInLineage(container, need.key, need.eager);
  const eligible = matches.filter(
    (match) => isCandidate(match, need.qualifier) && match.record !== need.requester,
  );
  const others = eligible.filter((match) => !isSelfReference(match, need.requester));
  return others.length > 0 ? others : eligible;
}

export function inOrder<T extends readonly [Match, ...unknown[]]>(found: readonly T[]): T[] {
  return sortByOrder(found, ([match]) => definitionOf(match).order ?? definitionOf(match).priority);
}
