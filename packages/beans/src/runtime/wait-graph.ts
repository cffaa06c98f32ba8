// Creations form a graph of who waits for whom: each waits for the creations that it started, and
// for any that it joined. Synchronous creations never enter it.

import { now } from '@vernal/core/internal';
import type { BeanCurrentlyInCreationError } from '../model/errors/errors.js';
import { showPath } from '../model/errors/message.js';
import { reported } from '../model/errors/suppressed.js';
import type { BeanRecord } from '../registry/record.js';
import { ambient, currentCreation } from './call-context.js';
import type { Creation } from './creation.js';
import { unresolvableCycle } from './site.js';
import type { Task, Work } from './task.js';

/** A task that waits for another task's creation. */
interface Waiter {
  readonly task: Task;
  readonly requester: Creation | undefined;
  /** The bean that the waiter is after, which may differ from the creation that holds it up. */
  readonly wanted: Creation | undefined;
  wake(): void;
}

/** A link of the graph: `creation` waits for the link before it, through `waiter` if it joined. */
interface Link {
  readonly creation: Creation;
  readonly waiter?: Waiter;
  readonly previous?: Link;
}

const SECONDS_UNTIL_WARNING = 30;

/** One creation's edges in the graph. */
export class Waits {
  readonly waiters = new Set<Waiter>();
  /** The reverse of `waiters`: the creations in flight that it started, and any that it has joined. */
  readonly awaited = new Set<Creation>();
  hasWarned = false;

  ended(creation: Creation): void {
    creation.container.pending.delete(creation);
    creation.parent?.waits?.awaited.delete(creation);
    for (const { task, requester, wake } of this.waiters) {
      requester?.waits?.awaited.delete(creation);
      if (creation.state === 'failed' && !task.isDetached) reported.add(creation.outcome as object);
      wake();
    }
    this.waiters.clear();
    this.awaited.clear();
  }
}

/** Lists a creation, and the creations that asked for it, as work in flight. */
export function markPending(creation: Creation | undefined): void {
  for (let at = creation; at?.isRunning && !at.container.pending.has(at); at = at.parent) {
    at.ownWaits();
    at.container.pending.add(at);
    if (at.parent?.isRunning) at.parent.ownWaits().awaited.add(at);
  }
}

/** Waits until a creation ends, however it does, or until this waiter is let into its cycle. */
export function* waitFor(awaited: Creation, wanted?: Creation): Work<void> {
  const task = ambient.task!;
  const requester = currentCreation();
  const since = now();
  requester?.ownWaits().awaited.add(awaited);
  const woken = new Promise<void>((wake) =>
    awaited.ownWaits().waiters.add({ task, requester, wanted, wake }),
  );
  // A timer for each waiter, since workerd cancels a request that has nothing of its own pending.
  const timer = setTimeout(warnOfLongWait, SECONDS_UNTIL_WARNING * 1000, awaited, requester);
  timer.unref?.();
  yield* task.waitFor(awaited, woken);
  clearTimeout(timer);
  requester?.observation?.discount(now() - since);
}

/** A slow bean cannot be told from a cycle through code that nothing tracks, so this only warns. */
function warnOfLongWait(awaited: Creation, requester: Creation | undefined): void {
  if (awaited.waits!.hasWarned) return;
  awaited.waits!.hasWarned = true;
  const who = requester ? showPath(requester.path()) : 'A caller';
  const slowest = [awaited, ...awaitedBy(awaited)].at(-1)!;
  awaited.container.logger.warn(
    `${who} has waited ${SECONDS_UNTIL_WARNING} seconds for '${awaited.record.name}'. ` +
      `Still being made: ${showPath(slowest.path())}. If that bean's own code is what waits, ` +
      'it is in a cycle: declare the function that gives its promise async, and the cycle is reported.',
  );
}

/** Whether `creation` cannot end before `requester` has. */
export function waitsFor(creation: Creation, requester: Creation | undefined): boolean {
  if (!requester) return false;
  const isSameTask = creation.task !== undefined && creation.task === requester.task;
  return isSameTask || findWait(creation, requester) !== undefined;
}

/**
 * The chain by which `creation` waits for `requester`. It is sought from both ends in turn, so that
 * to learn that there is none takes only as long as the smaller side.
 */
function findWait(creation: Creation, requester: Creation): Link | undefined {
  markPending(requester);
  const below = awaitedBy(creation);
  let isBelow = false;
  for (const link of waitingFor(requester)) {
    if (link.creation === creation) return link;
    if (isBelow) continue;
    const next = below.next();
    if (next.done) return undefined;
    isBelow = next.value === requester;
  }
  return undefined;
}

/** A creation and all that wait for it, nearest first. */
function* waitingFor(start: Creation): Generator<Link> {
  const links = new Map<Creation, Link>([[start, { creation: start }]]);
  yield links.get(start)!;
  for (const previous of links.values()) {
    const { parent, waits } = previous.creation;
    if (parent?.isRunning && !links.has(parent))
      yield withLink(links, { creation: parent, previous });
    for (const waiter of waits?.waiters ?? []) {
      const creation = waiter.requester;
      if (creation?.isRunning && !links.has(creation))
        yield withLink(links, { creation, waiter, previous });
    }
  }
}

function withLink(links: Map<Creation, Link>, link: Link): Link {
  links.set(link.creation, link);
  return link;
}

/** All that a creation may be waiting for. */
function* awaitedBy(start: Creation): Generator<Creation> {
  const reached = new Set([start]);
  for (const creation of reached) {
    for (const next of creation.waits?.awaited ?? []) {
      yield next;
      reached.add(next);
    }
  }
}

/**
 * The target has no early reference yet. If the cycle was entered from several ends, a waiter at
 * another end may want a bean that has one. That waiter is let through, and the requester can wait.
 */
export function breakCycleElsewhere(target: Creation, requester: Creation): void {
  for (let chain; (chain = findWait(target, requester));) {
    let link: Link | undefined = chain;
    while (link && !(link.waiter && (link.waiter.wanted?.isAvailable ?? true)))
      link = link.previous;
    if (!link) throw cycleError(chain, requester);
    link.previous!.creation.waits!.waiters.delete(link.waiter!);
    link.waiter!.wake();
  }
}

function cycleError(chain: Link, requester: Creation): BeanCurrentlyInCreationError {
  const ancestors = new Set<Creation>();
  for (let at: Creation | undefined = requester; at; at = at.parent) ancestors.add(at);
  const rest = [];
  for (let link: Link | undefined = chain; link; link = link.previous) {
    rest.push(link.creation.record.name);
    if (ancestors.has(link.creation)) break;
  }
  return unresolvableCycle(chain.creation, requester, rest);
}

/** The creation of this non-singleton that the caller is working for, if there is one. */
export function enclosingCreationOf(record: BeanRecord): Creation | undefined {
  for (let at = currentCreation(); at?.isRunning; at = at.parent) {
    if (at.record === record && at.isCounted) return at;
  }
  return undefined;
}
