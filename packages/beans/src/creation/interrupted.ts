// A `getBean` that meets async work throws, and the work goes on. A singleton or a scoped bean then
// has a place where the next request finds it. A prototype has none, so it is kept here for the
// `getBeanAsync` that follows at once. Any later one may come from another caller, in another
// async context, and must not be given a bean that was made for this one.

import type { Container } from '../container.js';
import type { Task } from '../work/task.js';
import type { Creation } from './creation.js';
import { discard } from './disposal/destruction.js';
import type { OpenScope } from './scopes/request-scope.js';

interface Unfinished {
  readonly container: Container;
  readonly target: unknown;
  readonly second: unknown;
  readonly scope: OpenScope | undefined;
  readonly task: Task;
}

let latest: Unfinished | undefined;

export function leaveUnfinished(unfinished: Unfinished): void {
  const { task } = (latest = unfinished);
  const made = outermost(task);
  void Promise.resolve().then(async () => {
    if (latest === unfinished) latest = undefined;
    if (!task.isDetached || made?.plan.scope !== 'prototype') return;
    // Nobody will ever have this prototype, so nobody else can close what it has opened.
    await task.settled;
    if (task.state === 'done') discard(made.plan, made.outcome);
  });
}

/** The task that a `getBean` has just had to leave, if this is the same request. */
export function resumeUnfinished(
  container: Container,
  target: unknown,
  second: unknown,
  scope: OpenScope | undefined,
): Task | undefined {
  if (latest?.container !== container || latest.target !== target) return undefined;
  if (latest.second !== second || latest.scope !== scope) return undefined;
  const { task } = latest;
  latest = undefined;
  task.isDetached = false;
  return task;
}

function outermost(task: Task): Creation | undefined {
  let creation = task.creation?.task === task ? task.creation : undefined;
  while (creation?.parent?.task === task) creation = creation.parent;
  return creation;
}
