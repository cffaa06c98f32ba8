// Reading annotations back. A decorator only records itself, so that `describeClass` can apply it
// too; whether it stands in the right place is checked here, when its class is first used.
import type { FoundAnnotation, Member } from '@vernal/core';
import { keyName } from '@vernal/core/internal';
import { BeansError } from '../model/errors/errors.js';

/** An annotation that is known to stand on a member. */
export interface MemberUse<Options> extends FoundAnnotation<Options> {
  readonly member: Member;
}

export function invalidDecorator(reason: string, fix?: string): BeansError {
  return new BeansError('INVALID_DECORATOR', reason, { fix });
}

/** `@Autowired() on Orders.billing`, for messages. */
export function describeUse({ annotation, declaredBy, member }: FoundAnnotation): string {
  const { annotationName } = annotation as { annotationName: string };
  const place = member ? `${keyName(declaredBy)}.${String(member.name)}` : keyName(declaredBy);
  return `@${annotationName}() on ${place}`;
}

const PRIVATE_TOO = { private: true };

/** Refuses a use that is on anything but a member of these kinds. */
export function requireMember<Options>(
  use: FoundAnnotation<Options>,
  kinds: readonly Member['kind'][],
  allow: { readonly static?: boolean; readonly private?: boolean } = PRIVATE_TOO,
): MemberUse<Options> {
  const { member } = use;
  const isAllowed =
    member && (!member.static || allow.static) && (!member.private || allow.private);
  if (isAllowed && kinds.includes(member.kind)) return use as MemberUse<Options>;
  const refuse = (found: string, fix: string): never => {
    throw invalidDecorator(`${describeUse(use)} cannot mark ${found}.`, fix);
  };
  const places = `It goes on ${kinds.map(withArticle).join(' or ')}.`;
  if (!member) return refuse('a class', places);
  if (!kinds.includes(member.kind)) return refuse(withArticle(member.kind), places);
  if (member.static && !allow.static) return refuse('a static member', "Remove 'static'.");
  return refuse('a #private member', "Remove the '#'.");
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

function withArticle(kind: Member['kind']): string {
  return kind === 'accessor' ? 'an accessor' : `a ${kind}`;
}
