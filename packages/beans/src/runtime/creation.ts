import type { Class } from '@vernal/core';
import { keyName, now } from '@vernal/core/internal';
import type { Container } from '../container.js';
import type { Request } from '../engine/obtain.js';
import type { Disposer } from '../lifetime/disposer.js';
import type { Part } from '../lifetime/parts.js';
import type { OpenScope } from '../lifetime/scopes/request-scope.js';
import type { Callbacks } from '../model/callbacks.js';
import type { ManagedMembers, StartupStep } from '../model/contracts.js';
import { showThrown } from '../model/errors/message.js';
import type { Processors } from '../model/processors.js';
import type { Input, Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import type { BeanConverter } from '../wrapper/type-converter.js';
import { ambient, currentCreation, type Ticket } from './ambient.js';
import { PREPARING, type Activity } from './site.js';
import { reported, type Task } from './task.js';

/** A task that waits for another task's creation. */
export interface Waiter {
  readonly task: Task;
  readonly requester: Creation | undefined;
  /** The bean that it is after, which may only hold what it waits for. None if it can do without. */
  readonly wanted: Creation | undefined;
  wake(): void;
}

/** One attempt to make one bean. */
export class Creation {
  readonly container: Container;
  state: 'new' | 'running' | 'done' | 'failed' = 'new';
  /** The bean, or the error. */
  outcome: unknown = undefined;

  /** The creation that asked for this one. It is dropped at the end, so that nothing is retained. */
  parent: Creation | undefined;
  readonly depth: number;
  task: Task | undefined = undefined;
  ticket: Ticket | undefined = undefined;
  /** Whether a compiled plan began it, so that some of its code ran with no ticket. */
  wasCompiled = false;
  /** The explicit scope that it was asked for in. A singleton is in none. */
  scope: OpenScope | undefined;

  /** What it is doing, for errors: resolving `point`, or else running user code. */
  point: Input | undefined = undefined;
  activity: Activity = PREPARING;
  /** The inputs of a member or of the properties, until the instance is given their values. */
  unapplied: readonly Input[] | undefined = undefined;

  /** The instance as it was built, and what follows from its class. */
  raw: unknown = undefined;
  type: Class | undefined = undefined;
  callbacks: Callbacks = 0;
  processors: Processors;
  members: ManagedMembers | undefined = undefined;
  converter: BeanConverter | undefined = undefined;
  /** Whether `raw` has opened its resources: its factory has returned, or its init methods have. */
  isOpen = false;

  /** The error that it is being rolled back for, before that is told. */
  unwinding: unknown = undefined;
  /** Whether a cycle may be given an early reference, and that reference once one was asked for. */
  isExposed = false;
  early: unknown = undefined;
  /** The unfinished creations whose early references it holds, directly or not. */
  holds: Creation[] | undefined;
  /** The beans of scopes that hold its early reference. No edge leads to those instances. */
  holders: Set<Creation> | undefined = undefined;
  waiters: Set<Waiter> | undefined = undefined;
  /** The reverse of `waiters`: those in flight that it started, and any that it has joined. */
  awaited: Set<Creation> | undefined = undefined;
  suppressed: unknown[] | undefined = undefined;
  /** The disposer that its scope or factory was given. */
  disposer: Disposer | undefined = undefined;
  /** Collects its disposer and its inner beans', if its custom scope has been given one callback for all. */
  disposers: Disposer[] | undefined = undefined;
  /** The prototypes and inner beans that were made for it, to be disposed if it fails. */
  parts: Part[] | undefined = undefined;
  /** Whether it is among its record's `activeCreations`. */
  isCounted = false;

  #outer: Creation | undefined = undefined;
  #isPending = false;
  #startedAt: number | undefined = undefined;
  #timeInOthers = 0;
  #step: StartupStep | undefined = undefined;

  constructor(
    readonly record: BeanRecord,
    readonly plan: Plan,
    readonly request: Request,
    parent: Creation | null | undefined = currentCreation(),
  ) {
    this.container = record.container;
    this.processors = this.container.processors;
    this.holds = request.holds;
    this.parent = parent ?? undefined;
    this.depth = parent ? parent.depth + 1 : 0;
    this.scope = plan.isSingleton ? undefined : (request.scope ?? parent?.scope);
  }

  get isRunning(): boolean {
    return this.state === 'running';
  }

  /** Whether it is a scope's bean, to be dropped if one whose early reference it holds fails. */
  get failsWithHeld(): boolean {
    const { isSingleton, isInner, scope, definition } = this.plan;
    return (
      !isSingleton && !isInner && scope !== 'prototype' && definition.disposeOnFailure !== false
    );
  }

  /** Whether a member of its cycle can be given something now. */
  get canLend(): boolean {
    return this.state === 'done' || this.isExposed;
  }

  /** The names of the beans from the first request to this one. */
  path(): string[] {
    const path = [this.record.name];
    for (let at = this.parent; at; at = at.parent) path.push(at.record.name);
    return path.reverse();
  }

  begin(): void {
    if (this.state !== 'new') return;
    this.state = 'running';
    ambient.creations++;
  }

  /** Becomes the innermost creation of the running task. */
  enter(): void {
    this.begin();
    if (this.task === ambient.task) return;
    const task = (this.task = ambient.task!);
    this.#outer = task.creation;
    task.creation = this;
  }

  /** Counts a bean that nothing holds a place for. Only while the count is above 0 is a cycle sought. */
  count(): void {
    if (this.isCounted || this.plan.isSingleton || this.scope?.isMaking(this)) return;
    this.isCounted = true;
    this.record.ownExtras.activeCreations++;
  }

  leave(): void {
    if (this.task) this.task.creation = this.#outer;
    if (this.isCounted) this.record.ownExtras.activeCreations--;
    this.task = this.parent = this.#outer = undefined;
    this.raw = this.scope = this.converter = undefined;
  }

  /** Starts the clock, and the step of an `ApplicationStartup`. */
  startTiming(): void {
    const { container, record, request } = this;
    if (this.#startedAt !== undefined) return;
    this.#startedAt = now();
    if (!container.startup) return;
    this.#step = container.startup.start('vernal.beans.instantiate');
    this.#step.tag('beanName', record.name);
    if (request.type) this.#step.tag('beanType', keyName(request.type));
  }

  /** Takes time that went into another bean off its own. */
  discount(milliseconds: number): void {
    this.#timeInOthers += milliseconds;
  }

  /** Lists it, and those that it works for, as work in flight. */
  markPending(): void {
    for (let at = this as Creation | undefined; at?.isRunning && !at.#isPending; at = at.parent) {
      at.#isPending = true;
      at.container.pending.add(at);
      at.parent?.noteAwaited(at);
    }
  }

  noteAwaited(other: Creation): void {
    if (this.isRunning) (this.awaited ??= new Set()).add(other);
  }

  /** Ends it and wakes its waiters. The first outcome stands, so one that was abandoned stays so. */
  settle(state: 'done' | 'failed', outcome: unknown): void {
    if (this.state !== 'running') return;
    this.state = state;
    this.outcome = outcome;
    this.early = undefined;
    this.isExposed = false;
    ambient.creations--;
    if (this.ticket) this.ticket.creation = undefined;
    if (this.#isPending) this.#unlist();
    if (this.holders && state === 'failed') this.#failHolders();
    if (state === 'failed' && this.record.creation === this) this.record.creation = undefined;
    if (this.#startedAt !== undefined) this.#stopTiming(this.#startedAt);
    if (this.waiters) this.#wakeAll();
  }

  /** Stops a creation that was abandoned while it waited. */
  ensureWanted(): void {
    if (this.state === 'failed') throw this.outcome;
  }

  /** A scope's bean that holds a failed one counts as failed too, so the next request makes another. */
  #failHolders(): void {
    for (const holder of this.holders!) {
      if (holder.state !== 'done') continue;
      holder.state = 'failed';
      holder.outcome = this.outcome;
    }
  }

  #unlist(): void {
    this.container.pending.delete(this);
    this.parent?.awaited?.delete(this);
    this.awaited = undefined;
  }

  #stopTiming(startedAt: number): void {
    const { record, outcome } = this;
    const total = now() - startedAt;
    this.parent?.discount(total);
    if (this.state === 'failed') {
      this.#step?.tag('exception', (outcome as Error).name);
      this.#step?.tag('message', showThrown(outcome));
    } else if (!record.wasMade) {
      record.noteTimes(startedAt, total, Math.max(0, total - this.#timeInOthers));
    }
    this.#step?.end();
  }

  #wakeAll(): void {
    for (const { task, requester, wake } of this.waiters!) {
      requester?.awaited?.delete(this);
      if (this.state === 'failed' && !task.isDetached) reported.add(this.outcome as object);
      wake();
    }
    this.waiters = undefined;
  }
}
