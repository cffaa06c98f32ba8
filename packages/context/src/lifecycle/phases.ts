import { sortByOrder } from '@vernal/core/internal';
import type { SmartLifecycle } from './contracts.js';

/** A lifecycle bean. */
export interface Member {
  readonly name: string;
  readonly bean: SmartLifecycle;
  readonly phase: number;
  /** `manual` is a plain `Lifecycle`, which a refresh starts only for a bean that depends on it. */
  readonly startup: 'automatic' | 'manual' | 'declined';
}

/** The members by phase, the lowest first. */
export function groupByPhase(members: Iterable<Member>): Member[][] {
  const groups: Member[][] = [];
  for (const member of sortByOrder(members, ({ phase }) => phase)) {
    const last = groups.at(-1);
    if (last?.[0]!.phase === member.phase) last.push(member);
    else groups.push([member]);
  }
  return groups;
}

/**
 * Takes the group out of `remaining`, each member after those that must go before it, whatever
 * their phase. The stack is explicit, so a chain can have any length.
 */
export function takeInOrder(
  group: readonly Member[],
  remaining: Map<string, Member>,
  mustGoBefore: (name: string) => string[],
): Member[] {
  const ordered: Member[] = [];
  const stack: { member?: Member; before: string[] }[] = [
    { before: group.map(({ name }) => name).reverse() },
  ];
  while (stack.length > 0) {
    const { member, before } = stack.at(-1)!;
    if (before.length === 0) {
      stack.pop();
      if (member) ordered.push(member);
      continue;
    }
    const next = remaining.get(before.pop()!);
    if (!next) continue;
    remaining.delete(next.name);
    stack.push({ member: next, before: mustGoBefore(next.name).toReversed() });
  }
  return ordered;
}
