// Reading back the annotations that stand on members.

import { keyName } from '../key.js';
import type { Member } from './annotations.js';
import type { FoundAnnotation } from './class-info.js';

/** An annotation that is known to stand on a member. */
export interface MemberUse<Options> extends FoundAnnotation<Options> {
  readonly member: Member;
}

/** `@Autowired() on Orders.billing`, for messages. */
export function describeUse({ annotation, declaredBy, member }: FoundAnnotation): string {
  const { annotationName } = annotation as { annotationName: string };
  const place = member ? `${keyName(declaredBy)}.${String(member.name)}` : keyName(declaredBy);
  return `@${annotationName}() on ${place}`;
}

/**
 * Leaves one use for each member: the last declared, in the place of the first. `#private` members
 * of one name in a class and its subclass are two members.
 */
export function withoutOverridden<Use extends MemberUse<unknown>>(uses: readonly Use[]): Use[] {
  const kept: Use[] = [];
  for (const use of uses) {
    const index = kept.findIndex((earlier) => isSameMember(earlier, use));
    kept[index < 0 ? kept.length : index] = use;
  }
  return kept;
}

export function isSameMember(a: MemberUse<unknown>, b: MemberUse<unknown>): boolean {
  return (
    a.member.name === b.member.name &&
    a.member.static === b.member.static &&
    a.member.private === b.member.private &&
    (!a.member.private || a.declaredBy === b.declaredBy)
  );
}
