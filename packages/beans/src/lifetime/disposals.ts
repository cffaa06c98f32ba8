import { isObject, showNames, showThrown } from '@vernal/core/internal';
import type { Container } from '../container.js';
import type { BeanRecord } from '../registry/record.js';
import { ambient, destroyingNow } from '../runtime/call-context.js';
import { Task, type Work } from '../runtime/task.js';
import type { DisposalFailure, Disposer } from './disposer.js';

/** Work that runs disposers, and collects their failures. */
type Disposal = (failures: DisposalFailure[]) => Work<void>;

/** One factory's disposers: who disposes what, in which order, and which disposals are under way. */
export class Disposals {
  readonly #container: Container;
  /** The singletons' disposers, in the order in which those beans were finished. */
  readonly #singletons = new Map<BeanRecord, Disposer>();
  /** Who disposes each object: `null` if nobody may. */
  readonly #claims = new WeakMap<object, Disposer | null>();
  /** The tasks that have had to wait. The singletons outlast them. */
  readonly #tasks = new Set<Task>();
  readonly #awaited = new Set<Disposer>();

  constructor(container: Container) {
    this.#container = container;
  }

  get tasksInFlight(): number {
    return this.#tasks.size;
  }

  /** Has a disposer run when the singleton is destroyed. */
  keep(record: BeanRecord, disposer: Disposer): void {
    const known = this.#singletons.get(record);
    if (known) known.absorb(disposer);
    else this.#singletons.set(record, disposer);
  }

  has(record: BeanRecord): boolean {
    return this.#singletons.has(record);
  }

  /** Removes a singleton's disposer, and returns it. */
  take(record: BeanRecord): Disposer | undefined {
    const disposer = this.#singletons.get(record);
    this.#singletons.delete(record);
    return disposer;
  }

  /** The singletons that have a disposer, the last finished first. */
  latestFirst(): BeanRecord[] {
    return [...this.#singletons.keys()].reverse();
  }

  /** Who disposes this object, here or in an ancestor: `null` if nobody may, `undefined` if it is unclaimed. */
  claimOn(object: unknown): Disposer | null | undefined {
    const claim = this.#claims.get(object as object);
    return claim === undefined ? this.#container.parent?.disposals.claimOn(object) : claim;
  }

  claim(object: object, disposer: Disposer): void {
    this.#claims.set(object, disposer);
  }

  release(object: object): void {
    this.#claims.delete(object);
  }

  /** Keeps every bean from disposing an object, unless one has claimed it already. */
  spare(object: unknown): void {
    if (isObject(object) && this.claimOn(object) === undefined) this.#claims.set(object, null);
  }

  /** Runs disposers, and rejects with an `AggregateError` if any failed. */
  async run(disposal: Disposal, scope?: object): Promise<void> {
    const failures: DisposalFailure[] = [];
    const task = this.#start(disposal(failures), scope);
    if (task.state === 'running') await task.settled;
    task.take();
    if (failures.length > 0) throw disposalError(failures);
  }

  /** Runs disposers where no caller could be told of a failure. */
  runAndLog(disposal: Disposal): void | Promise<void> {
    const failures: DisposalFailure[] = [];
    const task = this.#start(disposal(failures));
    return task.state === 'running'
      ? task.settled.then(() => this.log(failures))
      : this.log(failures);
  }

  log(failures: readonly DisposalFailure[]): void {
    for (const failure of failures) this.#container.logger.error(disposalError([failure]).message);
  }

  /** Has the destruction of the singletons wait for a task. */
  track(task: Task): Task {
    if (task.state !== 'running' || this.#tasks.has(task)) return task;
    this.#tasks.add(task);
    void task.settled.then(() => this.#tasks.delete(task));
    return task;
  }

  /** Waits for the other disposals that are under way. */
  *settle(): Work<void> {
    const own = ambient.task;
    for (const task of [...this.#tasks])
      if (task !== own && task.state === 'running') yield task.settled;
  }

  *waitFor(disposer: Disposer, promise: Promise<unknown>): Work<void> {
    this.#awaited.add(disposer);
    try {
      yield promise;
    } finally {
      this.#awaited.delete(disposer);
    }
  }

  /** The names of the beans whose disposers are being waited for. */
  awaitedNames(): string[] {
    return [...new Set(Array.from(this.#awaited, ({ record }) => record.name))];
  }

  /** Notes who waits for these disposers. A disposer that closes that factory or scope must not wait in turn. */
  #start(work: Work<void>, scope?: object): Task {
    const container = this.#container;
    const own = scope ? [container, scope] : [container];
    const outer = destroyingNow();
    return this.track(
      new Task(container, destroyFor(outer ? [...new Set([...outer, ...own])] : own, work)),
    );
  }
}

function* destroyFor(owners: object[], work: Work<void>): Work<void> {
  yield* ambient.task!.destroyFor(owners, work);
}

/** The one error for a destruction in which some disposers failed. Its `errors` are theirs. */
function disposalError(failures: readonly DisposalFailure[]): AggregateError {
  const names = showNames([...new Set(failures.map(({ beanName }) => beanName))]);
  const message = `Could not dispose of ${names}: ${showThrown(failures[0]!.error)}`;
  return new AggregateError(
    failures.map(({ error }) => error),
    message,
  );
}
