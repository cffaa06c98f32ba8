// Nothing tracks a prototype once it has an owner, and an inner bean lives in its owner's scope. If
// the bean that they were made for fails, they have no owner, so its creation keeps them until it ends.

import {
  claimOn,
  disposerFor,
  mayNeedDisposal,
  type DisposalFailure,
  type Disposer,
} from '../../lifecycle/disposer.js';
import type { Input } from '../../resolution/plan.js';
import type { Work } from '../../work/task.js';
import type { Creation } from '../creation.js';
import type { Examined } from '../steps/initialize.js';

/** A finished prototype or inner bean that was made for another bean. */
export interface Part {
  readonly built: Examined;
  readonly raw: unknown;
  readonly parts: readonly Part[] | undefined;
  /** The disposer that its scope or factory has. A prototype has none. */
  readonly registered?: Disposer;
  /** Where it is injected, if it is a prototype that the holder's disposer is in charge of. */
  givenAs: Input | undefined;
}

/** A creation, or the frame of a compiled plan. */
interface Holder {
  parts: Part[] | undefined;
}

export function addPart(holder: Holder, part: Part): void {
  const { built, parts } = part;
  if (built.plan.definition.disposeOnFailure === false) return;
  if (parts?.length || mayNeedDisposal(built)) (holder.parts ??= []).push(part);
}

/** Passes a bean that has just been finished to the creation that it is a part of, if it is one. */
export function leaveWithHolder(built: Creation, registered: Disposer | undefined): void {
  const { plan, parent, request, raw, parts } = built;
  if (plan.isInner) {
    if (parent && parent.plan === plan.owner)
      addPart(parent, { built, raw, parts, registered, givenAs: undefined });
  } else if (plan.scope !== 'prototype') {
    built.parts = undefined;
  } else if (parent && request.isInjected) {
    addPart(parent, { built, raw, parts, givenAs: parent.point });
  }
}

/** Notes that the instance will never be given the values of these inputs. */
export function withhold({ parts }: Holder, inputs: readonly Input[]): void {
  if (!parts) return;
  const withheld = new Set<Input | undefined>(inputs);
  for (const part of parts) if (withheld.has(part.givenAs)) part.givenAs = undefined;
}

/**
 * Disposes the parts of a bean that nobody will have, the latest first. A holder that has a disposer
 * may close the prototypes that it was given, so those are left to it.
 */
export function* disposeParts(
  { parts, raw }: Pick<Part, 'parts' | 'raw'>,
  hasDisposer: boolean,
  failures: DisposalFailure[],
  disposed = new Set<unknown>(),
): Work<void> {
  if (hasDisposer) disposed.add(raw);
  for (const part of parts?.toReversed() ?? []) {
    if (hasDisposer && part.givenAs) continue;
    const { built, registered } = part;
    const isOthers =
      disposed.has(part.raw) || claimOn(built.plan.record.container, part.raw) !== undefined;
    const isUntracked = built.plan.scope === 'prototype' && !isOthers;
    const disposer = isUntracked ? disposerFor(built, part.raw, true) : registered;
    if (disposer && !disposer.isTaken) yield* disposer.dispose(failures);
    yield disposeParts(part, disposer !== undefined || isOthers, failures, disposed);
  }
}
