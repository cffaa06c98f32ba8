import type { OpenScope } from '../lifetime/scopes/request-scope.js';
import type { BeansError } from '../model/errors/errors.js';
import type { Input } from '../registry/injection-points.js';
import type { Plan, Treatment } from '../registry/plan.js';
import { ambient, currentCreation, type Ticket } from './call-context.js';
import { EarlyReferences } from './early-references.js';
import { Leftovers } from './leftovers.js';
import { observe, type Observation } from './observers.js';
import type { RequestOptions } from './request.js';
import { Site } from './site.js';
import type { Task } from './task.js';
import { Waits } from './wait-graph.js';

/**
 * One attempt to make one bean. What only some attempts need is kept in four small objects, each
 * with an owner of its own: `waits`, `early`, `leftovers` and `observation`.
 */
export class Creation extends Site {
  /** The creation that asked for this bean. It is dropped at the end, so that nothing is retained. */
  declare parent: Creation | undefined;
  /** The explicit scope that the bean was asked for in. A singleton is in none. */
  scope: OpenScope | undefined;
  state: 'new' | 'running' | 'done' | 'failed' = 'new';
  /** The bean, or the error. During a rollback it is the error that callers will get afterwards. */
  outcome: unknown = undefined;
  task: Task | undefined = undefined;

  /** The instance as it was built, and what follows from its class. */
  raw: unknown = undefined;
  treatment: Treatment | undefined = undefined;
  /** Whether `raw` has opened its resources: its factory has returned, or an init method has. */
  isOpen = false;
  /** The inputs of a member or of the properties, until the instance is given their values. */
  unapplied: readonly Input[] | undefined = undefined;
  /** Whether it is among its record's `activeCreations`. */
  isCounted = false;
  /** Whether a compiled plan began it, and so its code begins untracked. */
  wasCompiled = false;

  waits: Waits | undefined = undefined;
  early: EarlyReferences | undefined = undefined;
  leftovers: Leftovers | undefined = undefined;
  observation: Observation | undefined = undefined;
  #ticket: Ticket | undefined = undefined;

  constructor(
    plan: Plan,
    readonly request: RequestOptions,
    parent: Creation | null | undefined = currentCreation(plan.record.container),
  ) {
    super(plan, parent ?? undefined);
    this.scope = plan.isSingleton ? undefined : (request.scope ?? parent?.scope);
    if (request.earlyReferencesUsed) this.early = new EarlyReferences(request.earlyReferencesUsed);
  }

  get isRunning(): boolean {
    return this.state === 'running';
  }

  get rollbackError(): unknown {
    return this.isRunning ? this.outcome : undefined;
  }

  /** Whether a member of its cycle can be given something now: the bean, or an early reference. */
  get isAvailable(): boolean {
    return this.state === 'done' || this.early?.isExposed === true;
  }

  /** Whether the bean has, directly or not, the early reference of a bean that may yet fail. */
  get usesEarlyReferences(): boolean {
    return this.early?.used !== undefined;
  }

  /** To enter an `AsyncLocalStorage` would take longer than a whole compiled plan does. */
  get skipsTracking(): boolean {
    return this.wasCompiled && this.waits === undefined;
  }

  /** Whether an `AsyncLocalStorage` has followed all of its code. */
  get isTracked(): boolean {
    return this.#ticket !== undefined && !this.wasCompiled;
  }

  takeTicket(): Ticket {
    return (this.#ticket ??= { creation: this.isRunning ? this : undefined });
  }

  ownWaits(): Waits {
    return (this.waits ??= new Waits());
  }

  ownEarly(): EarlyReferences {
    return (this.early ??= new EarlyReferences());
  }

  ownLeftovers(inherited?: Leftovers): Leftovers {
    return (this.leftovers = inherited ?? this.leftovers ?? new Leftovers());
  }

  begin(wasCompiled = false): void {
    if (this.state !== 'new') return;
    this.state = 'running';
    this.wasCompiled = wasCompiled;
    ambient.creations++;
  }

  observe(observation = observe(this)): void {
    this.observation = observation;
  }

  /** Counts a prototype or custom-scoped bean in flight. A cycle through it is sought only if there is one. */
  count(): void {
    if (this.isCounted || this.plan.isSingleton || this.scope?.isMaking(this)) return;
    this.isCounted = true;
    this.record.countCreations(1);
  }

  /** Becomes the innermost creation of the running task, and returns the creation that was. */
  enter(): Creation | undefined {
    this.begin();
    this.task = ambient.task!;
    return this.task.switchTo(this);
  }

  leave(outer: Creation | undefined): void {
    this.task?.switchTo(outer);
    if (this.isCounted) this.record.countCreations(-1);
    this.task = this.raw = this.scope = undefined;
    this.release();
  }

  built(raw: unknown, treatment: Treatment | undefined): void {
    this.raw = raw;
    this.treatment = treatment;
  }

  setOpen(isOpen: boolean): void {
    this.isOpen = isOpen;
  }

  injecting(inputs: readonly Input[] | undefined): void {
    this.unapplied = inputs;
  }

  /** Stops a creation that was abandoned while it waited. */
  throwIfAbandoned(): void {
    if (this.state === 'failed') throw this.outcome;
  }

  override explain(thrown: unknown): BeansError {
    // The error that it was abandoned with has been given to its callers, and must not change.
    const isKnown = this.state === 'failed' && thrown === this.outcome;
    return isKnown ? (thrown as BeansError) : super.explain(thrown);
  }

  beginRollback(error: BeansError): void {
    if (this.isRunning) this.outcome = error;
    this.early?.withdraw();
  }

  /** Ends it and wakes its waiters. The first outcome stands, so an abandoned creation stays failed. */
  settle(state: 'done' | 'failed', outcome: unknown): void {
    if (this.state !== 'running') return;
    this.state = state;
    this.outcome = outcome;
    ambient.creations--;
    if (this.#ticket) this.#ticket.creation = undefined;
    if (state === 'failed') this.record.endCreation(this);
    this.early?.ended(this);
    this.waits?.ended(this);
    this.observation?.end(this);
  }

  /** Fails a finished bean of a scope along with its cycle, so that the next request makes another. */
  failAfterwards(error: unknown): void {
    if (this.state !== 'done') return;
    this.state = 'failed';
    this.outcome = error;
  }
}
