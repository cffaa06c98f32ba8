import type { ApplicationContext } from '@vernal/context';

/** A request whose scope is open. */
export interface InFlight {
  /** Its index among the open requests, or -1. Only `Traffic` writes it. */
  position: number;
  /** Closes its scope now, whatever still runs in it. */
  cut(): void;
}

const traffics = new WeakMap<ApplicationContext, Traffic>();

/** The one record that a context's middleware, servers and health checks share. */
export function trafficOf(context: ApplicationContext): Traffic {
  if (!traffics.has(context)) traffics.set(context, new Traffic());
  return traffics.get(context)!;
}

/** Whether a context wants more requests, and which of them have yet to close their scopes. */
export class Traffic {
  /** A list, since a set would hash each request and rebuild its table again and again. */
  readonly #open: InFlight[] = [];
  /**
   * Those whose response is over while a handler is still awaited. They are held weakly, since a
   * handler that waits for a client that has gone may never settle, and must not become a leak.
   */
  readonly #lingering = new Set<WeakRef<InFlight>>();
  readonly #references = new WeakMap<InFlight, WeakRef<InFlight>>();
  readonly #collected = new FinalizationRegistry<WeakRef<InFlight>>((reference) => {
    this.#lingering.delete(reference);
    this.#announceIfIdle();
  });
  /** Whoever wants no more requests: a server that is stopping, or the context as it closes. */
  readonly #refusers = new Set<object>();
  readonly #waiters: (() => void)[] = [];

  get isWanted(): boolean {
    return this.#refusers.size === 0;
  }

  /** The number of scopes that have yet to close. */
  get size(): number {
    return this.#open.length + this.#lingering.size;
  }

  refusedBy(refuser: object): void {
    this.#refusers.add(refuser);
  }

  wantedBy(refuser: object): void {
    this.#refusers.delete(refuser);
  }

  opened(request: InFlight): void {
    request.position = this.#open.push(request) - 1;
  }

  lingers(request: InFlight): void {
    if (!this.#remove(request)) return;
    const reference = new WeakRef(request);
    this.#references.set(request, reference);
    this.#lingering.add(reference);
    this.#collected.register(request, reference, reference);
  }

  closed(request: InFlight): void {
    if (!this.#remove(request)) {
      const reference = this.#references.get(request)!;
      this.#lingering.delete(reference);
      this.#collected.unregister(reference);
    }
    this.#announceIfIdle();
  }

  /** Resolves when no scope is open. */
  whenIdle(): Promise<void> {
    return new Promise((resolve) => (this.size === 0 ? resolve() : this.#waiters.push(resolve)));
  }

  cutAll(): void {
    for (const request of [...this.#open]) request.cut();
    for (const reference of this.#lingering) reference.deref()?.cut();
  }

  /** Says whether it was among the open requests. The last of them takes its place. */
  #remove(request: InFlight): boolean {
    const { position } = request;
    if (position < 0) return false;
    const last = this.#open.pop()!;
    if (last !== request) this.#open[(last.position = position)] = last;
    request.position = -1;
    return true;
  }

  #announceIfIdle(): void {
    if (this.#waiters.length === 0 || this.size > 0) return;
    for (const resolve of this.#waiters.splice(0)) resolve();
  }
}
