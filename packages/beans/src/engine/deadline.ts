// A compiled plan calls user code with no `AsyncLocalStorage` around it, since entering one costs
// more than the whole plan. If such a call gives a promise after all, a caller who then waits for the
// bean may be that same code, come back by a way that no stack trace shows. Nothing can tell it from
// a concurrent caller, so that one wait has a limit. The plan is not compiled again.

import { abandonCreations } from '../lifetime/closing.js';
import { BeanCurrentlyInCreationError } from '../model/errors/errors.js';
import { place } from '../model/errors/message.js';
import { allAwaiters, type Awaiter } from '../runtime/awaiters.js';
import type { Creation } from '../runtime/creation.js';

const LIMIT_IN_SECONDS = 30;

/** Starts the clock for each such promise that somebody has begun to wait for. */
export function limitUntrackedWaits(): void {
  for (const awaiter of allAwaiters()) {
    if (awaiter.creation.wasCompiled && !awaiter.timer && firstWaitedFor(awaiter.creation))
      awaiter.timer = setTimeout(giveUp, LIMIT_IN_SECONDS * 1000, awaiter);
  }
}

/** Fails the creation for all its callers. If it does finish, it is disposed then. */
function giveUp(awaiter: Awaiter): void {
  const { creation } = awaiter;
  awaiter.timer = undefined;
  const awaited = firstWaitedFor(creation);
  if (!awaited) return;
  const [waiter] = awaited.waiters!;
  const beanName = awaited.record.name;
  const reason = `'${beanName}' seems to be needed for its own creation: a caller that cannot be traced has waited ${LIMIT_IN_SECONDS} seconds for it.`;
  const error = new BeanCurrentlyInCreationError('CIRCULAR_DEPENDENCY', reason, {
    beanName,
    fix: `If there is no cycle, and '${creation.record.name}' is only slow, declare the function that gives its promise async.`,
  });
  const path = [...creation.path(), ...(waiter!.requester?.path() ?? []), beanName];
  abandonCreations(creation.container, place(error, { path }), withHolders(creation));
}

function firstWaitedFor(creation: Creation): Creation | undefined {
  return withHolders(creation).find(({ waiters }) => waiters?.size);
}

function withHolders(creation: Creation): Creation[] {
  const chain = [];
  for (let at: Creation | undefined = creation; at?.isRunning; at = at.parent) chain.push(at);
  return chain;
}
