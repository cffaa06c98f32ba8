// The prototypes and inner beans that were made for a bean, and are disposed if that bean fails.

import type { Container } from '../container.js';
import type { Treatment } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import type { Creation } from '../runtime/creation.js';
import type { Part } from '../runtime/leftovers.js';
import type { Work } from '../runtime/task.js';
import { disposerFor, mayNeedDisposal } from './destroy-methods.js';
import type { DisposalFailure } from './disposer.js';
import { isManaged, type OpenScope } from './scopes/request-scope.js';

/** Whether a finished bean, or one that was made for it, would have to be disposed. */
export function isWorthKeeping(treatment: Treatment, parts: readonly Part[] | undefined): boolean {
  if (treatment.plan.definition.disposeOnFailure === false) return false;
  return parts !== undefined || mayNeedDisposal(treatment);
}

/** Passes a bean that has just been finished to whatever it was made for. */
export function leaveWithOwner(creation: Creation): void {
  const { plan, parent, request, raw, scope, leftovers } = creation;
  // It may yet fail with its cycle.
  if (creation.usesEarlyReferences && plan.failsWithCycle) return;
  const parts = leftovers?.takeParts();
  const treatment = creation.treatment!;
  if ((!plan.isInner && plan.scope !== 'prototype') || !isWorthKeeping(treatment, parts)) return;
  const isParents = plan.isInner ? parent?.plan.record === plan.owner!.record : request.isInjected;
  const owner = isParents ? parent?.ownLeftovers() : request.owner;
  const givenAs = request.isInjected ? parent?.point : undefined;
  owner?.add({ treatment, raw, parts, scope, registered: leftovers?.disposer, givenAs });
}

/** Disposes, in the background, the prototypes of a lookup whose caller will never have them. */
export function discard(container: Container, parts: readonly Part[] | undefined): void {
  if (!parts?.length) return;
  void container.disposals.runAndLog((failures) =>
    disposeParts({ parts, raw: undefined }, false, failures),
  );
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
    const { plan } = part.treatment;
    const hasOwner =
      handled.has(part.raw) ||
      plan.record.container.disposals.claimOn(part.raw) !== undefined ||
      isBorrowed(part);
    const disposer =
      plan.scope === 'prototype' && !hasOwner
        ? disposerFor(part.treatment, part.raw, true)
        : part.registered;
    if (disposer && !disposer.isTaken) yield* disposer.dispose(failures);
    yield disposeParts(part, disposer !== undefined || hasOwner, failures, handled);
  }
}

/** Whether its factory only handed on another bean: perhaps one that is unfinished, or has no disposer. */
function isBorrowed({ treatment, raw, scope }: Part): boolean {
  if (treatment.plan.scope !== 'prototype' || !mayNeedDisposal(treatment)) return false;
  const reached = new Set([treatment.plan.record]);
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
  const kind = plan && container.settings.scopes.get(plan.scope);
  if (kind && isManaged(kind)) return [kind.find(container, scope)?.beans.get(record)];
  return [instance, extras.factoryState?.product, creation?.raw, creation?.early?.reference];
}
