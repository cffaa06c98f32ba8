// Who may have an unfinished bean, and who must wait for it.
//
// Creations form a graph of who waits for whom: each waits for those that it started, and for any
// that it joined. A request that would close a circle in that graph comes from inside a cycle, and
// gets an early reference. Every other request waits. So no caller hangs, and none outside a cycle
// sees a bean that is unfinished or that holds one which is.

import { isPromise, now } from '@vernal/core/internal';
import { limitUntrackedWaits } from '../engine/deadline.js';
import { BeanCurrentlyInCreationError } from '../model/errors/errors.js';
import { place } from '../model/errors/message.js';
import { ambient, currentCreation } from './ambient.js';
import type { Creation, Waiter } from './creation.js';
import { explain, neededBy, PROCESSING } from './site.js';
import type { Work } from './task.js';

/** A link of the graph: `creation` waits for the link before it, through `waiter` if it joined. */
interface Link {
  readonly creation: Creation;
  readonly waiter?: Waiter;
  readonly previous?: Link;
}

/** The outcome of a creation that someone else began, or that holds an unfinished bean. */
export function* join(target: Creation): Work {
  const requester = currentCreation();
  for (;;) {
    if (target.state === 'failed') throw target.outcome;
    const unfinished = target.isRunning ? [target] : unfinishedHeldBy(target);
    const abandoned = unfinished.find(({ state }) => state === 'failed');
    if (abandoned) throw abandoned.outcome;
    const outside = unfinished.find((creation) => !waitsFor(creation, requester));
    if (!outside && target.canLend) {
      for (const creation of unfinished) hold(requester!, creation);
      return target.isRunning ? earlyReference(target) : target.outcome;
    }
    if (!outside) breakCycleElsewhere(target, requester!);
    const awaited = outside ?? target;
    yield* waitFor(awaited, target);
    if (awaited.state === 'failed') throw awaited.outcome;
  }
}

/** Waits until a creation ends, however it does, or until this waiter is let into its cycle. */
export function* waitFor(awaited: Creation, wanted?: Creation): Work<void> {
  const task = ambient.task!;
  const requester = currentCreation();
  const since = now();
  task.awaited = awaited;
  requester?.noteAwaited(awaited);
  const woken = new Promise<void>((wake) => {
    (awaited.waiters ??= new Set()).add({ task, requester, wanted, wake });
  });
  if (awaited.wasCompiled) limitUntrackedWaits();
  yield woken;
  task.awaited = undefined;
  requester?.discount(now() - since);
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
  requester.markPending();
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
    const { parent, waiters } = previous.creation;
    if (parent?.isRunning && !links.has(parent)) yield added(links, { creation: parent, previous });
    for (const waiter of waiters ?? []) {
      const creation = waiter.requester;
      if (creation?.isRunning && !links.has(creation))
        yield added(links, { creation, waiter, previous });
    }
  }
}

function added(links: Map<Creation, Link>, link: Link): Link {
  links.set(link.creation, link);
  return link;
}

/** All that a creation may be waiting for. */
function* awaitedBy(start: Creation): Generator<Creation> {
  const reached = new Set([start]);
  for (const creation of reached) {
    for (const next of creation.awaited ?? []) {
      yield next;
      reached.add(next);
    }
  }
}

/**
 * The target has nothing to lend yet. If the cycle was entered from several ends, a waiter at
 * another end may be after a bean that has: it is let through, and the requester can wait.
 */
function breakCycleElsewhere(target: Creation, requester: Creation): void {
  for (let chain; (chain = findWait(target, requester));) {
    let link: Link | undefined = chain;
    while (link && !(link.waiter && (link.waiter.wanted?.canLend ?? true))) link = link.previous;
    if (!link) throw cycleError(chain, requester);
    link.previous!.creation.waiters!.delete(link.waiter!);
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

/** The error for a request, by `requester`, that leads back to the unfinished `target`. */
export function unresolvableCycle(
  target: Creation,
  requester: Creation,
  rest = [target.record.name],
): BeanCurrentlyInCreationError {
  const { record, plan, container } = target;
  let fix = 'Inject one of these beans as a property or a field, or through lazy() or provider().';
  if (!plan.isSingleton) {
    fix = `A ${plan.scope} bean has no early reference. Use lazy() or provider() for one link.`;
  } else if (!container.options.allowCircularReferences) {
    fix = 'Use lazy() or provider() for one link, or turn allowCircularReferences on.';
  }
  const reason = `'${record.name}' is needed for its own creation.`;
  const error = new BeanCurrentlyInCreationError('CIRCULAR_DEPENDENCY', reason, {
    beanName: record.name,
    fix,
  });
  return place(error, { path: requester.path().concat(rest), ...neededBy(requester) });
}

function earlyReference(creation: Creation): unknown {
  const { container, record, raw, plan } = creation;
  container.logger.debug?.(`Handing out an early reference to '${record.name}'`);
  if (creation.early !== undefined) return creation.early;
  let early = raw;
  const { activity, point } = creation;
  [creation.activity, creation.point] = [PROCESSING, undefined];
  try {
    for (const processor of plan.definition.synthetic ? [] : container.processors.earlyReference) {
      const result = processor.getEarlyBeanReference(early, record.name);
      if (result !== early && isPromise(result)) {
        result.catch(() => {});
        throw new TypeError('getEarlyBeanReference cannot be async.');
      }
      early = result ?? early;
    }
  } catch (thrown) {
    throw explain(creation, thrown);
  } finally {
    [creation.activity, creation.point] = [activity, point];
  }
  return (creation.early = early);
}

/** Notes that `holder` has, or has something that has, the early reference of `held`. */
function hold(holder: Creation, held: Creation): void {
  if (held === holder) return;
  if (holder.failsWithHeld) (held.holders ??= new Set()).add(holder);
  const holds = (holder.holds ??= []);
  // Within one task the outer creation ends last, so it can stand for the inner ones.
  const at = holds.findIndex((other) => other === held || (other.task && other.task === held.task));
  if (at < 0) holds.push(held);
  else if (held.depth < holds[at]!.depth) holds[at] = held;
}

/** A finished bean's holders go on to hold what it does. */
export function passHoldersOn(creation: Creation): void {
  const { holders } = creation;
  creation.holders = undefined;
  for (const held of unfinishedHeldBy(creation)) {
    for (const holder of holders ?? []) (held.holders ??= new Set()).add(holder);
  }
}

/** The creations that must end before a finished one's bean can be shown to everybody. */
export function unfinishedHeldBy(creation: Creation): Creation[] {
  if (!creation.holds) return [];
  const visited = new Set([creation]);
  const unfinished = new Set<Creation>();
  for (const finished of visited) {
    for (const held of finished.holds ?? []) {
      if (held.state === 'done') visited.add(held);
      else if (held !== creation && isUnfinished(held)) unfinished.add(held);
    }
  }
  // If nothing is left, that holds for all on the way, and none of them need search again.
  if (unfinished.size === 0) for (const finished of visited) finished.holds = undefined;
  else creation.holds = [...unfinished];
  return creation.holds ?? [];
}

/** A failure destroys the holders before it is told. An abort tells first, and they are still there. */
function isUnfinished({ isRunning, container }: Creation): boolean {
  return isRunning || container.isStopped;
}

/** Fails a creation that holds the early reference of a bean which has failed meanwhile. */
export function ensureHeldAreSound(creation: Creation): void {
  if (!creation.holds) return;
  for (const { state, outcome, unwinding } of creation.holds) {
    if (state === 'failed') throw outcome;
    if (unwinding) throw unwinding;
  }
}
