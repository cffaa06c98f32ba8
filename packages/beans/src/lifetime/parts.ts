// Nothing tracks a prototype once it has an owner, and an inner bean lives in its owner's scope. If
// the bean that they were made for fails, they have no owner, so its creation keeps them until it ends.

import type { Container } from '../container.js';
import type { Examined } from '../engine/steps/initialize.js';
import type { Input } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import type { Creation } from '../runtime/creation.js';
import type { Work } from '../runtime/task.js';
import {
  claimOn,
  disposeAndLog,
  disposerFor,
  mayNeedDisposal,
  type DisposalFailure,
  type Disposer,
} from './disposer.js';
import { isManaged, type OpenScope } from './scopes/request-scope.js';

/** A finished prototype or inner bean that was made for another bean. */
export interface Part {
  readonly built: Examined;
  readonly raw: unknown;
  readonly parts: readonly Part[] | undefined;
  /** The explicit scope that it was made in. */
  readonly scope: OpenScope | undefined;
  /** The disposer that its scope or factory has. A prototype has none. */
  readonly registered?: Disposer;
  /** Where it is injected, if it is a prototype that the holder's disposer is in charge of. */
  givenAs: Input | undefined;
}

/** A creation, the frame of a compiled plan, or a lookup that may yet fail or be left. */
export interface Holder {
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

/** Passes a bean that has just been finished to whatever it was made for. */
export function leaveWithHolder(built: Creation): void {
  const { parent, request, raw, scope, disposer: registered } = built;
  // It may yet fail with its cycle.
  if (built.holds && built.failsWithHeld) return;
  const parts = takeParts(built);
  const holder = holderOf(built);
  const givenAs = request.isInjected ? parent?.point : undefined;
  if (holder) addPart(holder, { built, raw, parts, scope, registered, givenAs });
}

function holderOf({ plan, parent, request }: Creation): Holder | undefined {
  if (plan.isInner) return parent?.plan === plan.owner ? parent : undefined;
  if (plan.scope !== 'prototype') return undefined;
  return request.isInjected ? parent : request.holder;
}

/** Disposes, in the background, the prototypes of a lookup whose caller will never have them. */
export function discard(container: Container, parts: readonly Part[] | undefined): void {
  if (!parts?.length) return;
  void disposeAndLog(container, (failures) =>
    disposeParts({ parts, raw: undefined }, false, failures),
  );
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
      handled.has(part.raw) ||
      claimOn(plan.record.container, part.raw) !== undefined ||
      isBorrowed(part);
    const disposer =
      plan.scope === 'prototype' && !hasOwner
        ? disposerFor(part.built, part.raw, true)
        : part.registered;
    if (disposer && !disposer.isTaken) yield* disposer.dispose(failures);
    yield disposeParts(part, disposer !== undefined || hasOwner, failures, handled);
  }
}

/** Whether its factory only handed on another bean: perhaps one that is unfinished, or has no disposer. */
function isBorrowed({ built, raw, scope }: Part): boolean {
  if (built.plan.scope !== 'prototype' || !mayNeedDisposal(built)) return false;
  const reached = new Set([built.plan.record]);
  for (const { plan, container, dependencies } of reached) {
    if (!plan?.definition.factory && !plan?.definition.factoryMethod) continue;
    for (const { name } of dependencies) {
      const record = container.find(name)?.record;
      if (record?.plan?.scope === 'prototype') reached.add(record);
      else if (record && objectsOf(record, scope).includes(raw)) return true;
    }
  }
  return false;
}

function objectsOf(record: BeanRecord, scope: OpenScope | undefined): unknown[] {
  const { container, plan, instance, creation, extras } = record;
  const kind = plan && container.scopes.get(plan.scope);
  if (kind && isManaged(kind)) return [kind.find(container, scope)?.beans.get(record)];
  return [instance, extras.factoryState?.product, creation?.raw, creation?.early];
}
