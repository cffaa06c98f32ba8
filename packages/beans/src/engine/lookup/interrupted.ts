// A `getBean` that meets async work throws, and the work goes on. A singleton or a scoped bean then
// has a place where the next request finds it. A prototype has none, so it is kept here for the
// `getBeanAsync` that follows at once. Any later one may come from another caller, in another
// async context, and must not be given a bean that was made for this one.

import { discard } from '../../lifetime/parts.js';
import type { Creation } from '../../runtime/creation.js';
import type { Task } from '../../runtime/task.js';

/** `request` is whatever tells one request from another: who was asked, for what, in which scope. */
let latest: { readonly request: readonly unknown[]; readonly task: Task } | undefined;

export function leaveUnfinished(task: Task, request: readonly unknown[]): void {
  const unfinished = (latest = { request, task });
  const made = outermost(task);
  void Promise.resolve().then(async () => {
    if (latest === unfinished) latest = undefined;
    if (!task.isDetached || made?.plan.scope !== 'prototype') return;
    // Nobody will ever have this prototype, so nobody else can close what it has opened.
    await task.settled;
    if (task.state === 'done') discard(made.container, made.request.owner?.takeParts());
  });
}

/** The task that a `getBean` has just had to leave, if this is the same request. */
export function resumeUnfinished(...request: unknown[]): Task | undefined {
  if (!latest?.request.every((part, at) => part === request[at])) return undefined;
  const { task } = latest;
  latest = undefined;
  return task.reattach();
}

function outermost(task: Task): Creation | undefined {
  let creation = task.creation?.task === task ? task.creation : undefined;
  while (creation?.parent?.task === task) creation = creation.parent;
  return creation;
}
