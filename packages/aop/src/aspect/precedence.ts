import type { Advisor } from '../advice/advisor.js';
import { AspectAdvisor } from './aspect-advisor.js';

/** An advisor with its place among the advisors of a container. */
export interface RankedAdvisor {
  readonly advisor: Advisor;
  /** The advisor bean or the aspect that it came from. */
  readonly beanName: string;
  readonly order: number;
  readonly isPriority: boolean;
}

/**
 * Sorts advisors from the outermost in. AspectJ's rules are only a partial order, so this takes,
 * again and again, the first advisor that no other precedes. If the rules contradict each other,
 * as they do for before, after, before in one aspect, `order` alone decides, as in Spring.
 */
export function sortByPrecedence(advisors: readonly RankedAdvisor[]): RankedAdvisor[] {
  const rest = advisors.toSorted(compareOrder);
  const sorted: RankedAdvisor[] = [];
  while (rest.length > 0) {
    const next = rest.findIndex((one) => !rest.some((other) => precedes(other, one)));
    if (next < 0) return advisors.toSorted(compareOrder);
    sorted.push(...rest.splice(next, 1));
  }
  return sorted;
}

function compareOrder(a: RankedAdvisor, b: RankedAdvisor): number {
  if (a.isPriority !== b.isPriority) return a.isPriority ? -1 : 1;
  return a.order < b.order ? -1 : Number(a.order > b.order);
}

function precedes(a: RankedAdvisor, b: RankedAdvisor): boolean {
  const byOrder = compareOrder(a, b);
  if (byOrder !== 0) return byOrder < 0;
  const [first, second] = [a.advisor, b.advisor];
  if (!(first instanceof AspectAdvisor && second instanceof AspectAdvisor)) return false;
  if (first.owner.name !== second.owner.name) return false;
  // After advice that is declared later runs later, and so has to stand further out.
  const hasAfter = [first, second].some(({ method }) => method.kind.startsWith('after'));
  const distance = second.method.position - first.method.position;
  return hasAfter ? distance < 0 : distance > 0;
}
