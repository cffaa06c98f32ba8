// Reading annotations back. A decorator only records itself, so that `describeClass` can apply it
// too; whether it stands in the right place is checked here, when its class is first used.
import type { FoundAnnotation, Member } from '@vernal/core';
import { describeUse, type MemberUse } from '@vernal/core/internal';
import { BeansError } from '../model/errors/errors.js';

export function invalidDecorator(reason: string, fix?: string): BeansError {
  return new BeansError('INVALID_DECORATOR', reason, { fix });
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

function withArticle(kind: Member['kind']): string {
  return kind === 'accessor' ? 'an accessor' : `a ${kind}`;
}
