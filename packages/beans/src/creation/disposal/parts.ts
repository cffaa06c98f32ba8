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

export function takeParts(holder: Holder): Part[] | undefined {
  const { parts } = holder;
  holder.parts = undefined;
  return parts;
}

/** Passes a bean that has just been finished to the creation that it is a part of, if it is one. */
export function leaveWithHolder(built: Creation): void {
  const { plan, parent, request, raw, disposer: registered } = built;
  const isPrototype = plan.scope === 'prototype' && !plan.isInner;
  // A caller may yet leave such a prototype, and a cycle may yet fail.
  if (isPrototype ? !request.isInjected : built.holds && built.failsWithHeld) return;
  const parts = takeParts(built);
  if (parent && isPrototype) addPart(parent, { built, raw, parts, givenAs: parent.point });
  else if (parent && plan.isInner && parent.plan === plan.owner)
    addPart(parent, { built, raw, parts, registered, givenAs: undefined });
}

/** Notes that the instance will never be given the values of these inputs. */
export function withhold({ parts }: Holder, inputs: readonly Input[]): void {
  if (!parts) return;
  const withheld = new Set<Input | undefined>(inputs);
  for (const part of parts) if (withheld.has(part.givenAs)) part.givenAs = undefined;
}

/**
 * Disposes the parts of a bean that nobody will have. With `keepsGiven`, the prototypes that it was
 * given are left to it, since its own disposers may close them.
 */
export function* disposeParts(
  { parts, raw }: Pick<Part, 'parts' | 'raw'>,
  keepsGiven: boolean,
  failures: DisposalFailure[],
  handled = new Set<unknown>(),
): Work<void> {
  if (keepsGiven) handled.add(raw);
  for (const part of parts?.toReversed() ?? []) {
    if (keepsGiven && part.givenAs) continue;
    const { plan } = part.built;
    const hasOwner =
      handled.has(part.raw) || claimOn(plan.record.container, part.raw) !== undefined;
    const disposer =
      plan.scope === 'prototype' && !hasOwner
        ? disposerFor(part.built, part.raw, true)
        : part.registered;
    if (disposer && !disposer.isTaken) yield* disposer.dispose(failures);
    yield disposeParts(part, disposer !== undefined || hasOwner, failures, handled);
  }
}
