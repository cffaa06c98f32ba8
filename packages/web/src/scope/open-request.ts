import { CONTEXT_LOGGER } from '@vernal/context';
import type { ApplicationContext, Logger, ScopeHandle } from '@vernal/context';
import { invalidArgument, messageOf, requireContext } from '../options.js';
import { trafficOf, type InFlight, type Traffic } from '../traffic.js';

/**
 * Between two handlers a framework may yield to the event loop, as Express does on leaving each
 * router. After a fault, a scope stays open for this many turns in which no handler is awaited, so
 * that an error handler which is on its way still finds it.
 */
const QUIET_TURNS = 16;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/** Opens the scopes of one `requestScope()`. */
export class Requests {
  readonly traffic: Traffic;
  #logger: Logger | undefined;

  constructor(
    readonly context: ApplicationContext,
    prepare: unknown,
  ) {
    requireContext('requestScope()', context);
    if (prepare !== undefined && typeof prepare !== 'function') {
      throw invalidArgument('The second argument of requestScope() must be a function.');
    }
    this.traffic = trafficOf(context);
  }

  /** `outer` is the scope that another context has opened for the same request. */
  open(outer?: OpenRequest): OpenRequest {
    const scope = this.context.createScope('request');
    // Now, since a scope may close after its context.
    this.#logger ??= this.context.beanFactory.resolveDependency(CONTEXT_LOGGER);
    return new OpenRequest(this, scope, outer);
  }

  closeFailed(error: unknown): void {
    this.#logger!.error(`The scope of a request failed to close. ${messageOf(error)}`);
  }
}

/** The scope of one request. It closes once, when the response is over and no handler is awaited. */
export class OpenRequest implements InFlight {
  position = -1;
  readonly #requests: Requests;
  readonly #outer: OpenRequest | undefined;
  #state: 'responding' | 'over' | 'closing' = 'responding';
  #awaitedHandlers = 0;
  #hasFault = false;
  #quietTurnsLeft = 0;

  constructor(
    requests: Requests,
    readonly scope: ScopeHandle,
    outer: OpenRequest | undefined,
  ) {
    this.#requests = requests;
    this.#outer = outer;
    outer?.handlerStarted();
    requests.traffic.opened(this);
  }

  /** This scope or one around it, if that belongs to the context. */
  of(context: ApplicationContext): OpenRequest | undefined {
    return this.#requests.context === context ? this : this.#outer?.of(context);
  }

  handlerStarted(): void {
    this.#awaitedHandlers++;
  }

  handlerSettled(): void {
    this.#awaitedHandlers--;
    this.#closeIfDone();
  }

  /** A handler has failed or the client has gone, so an error handler may follow. */
  faulted(): void {
    this.#hasFault = true;
  }

  responseEnded(): void {
    if (this.#state !== 'responding') return;
    this.#state = 'over';
    if (this.#awaitedHandlers > 0) this.#requests.traffic.lingers(this);
    this.#closeIfDone();
  }

  cut(): void {
    if (this.#state === 'closing') return;
    this.#state = 'closing';
    const closed = (): void => {
      this.#requests.traffic.closed(this);
      this.#outer?.handlerSettled();
    };
    // In the scope, so that the disposers can use scoped proxies.
    this.scope
      .run(() => this.scope.close())
      .then(closed, (error: unknown) => {
        closed();
        this.#requests.closeFailed(error);
      });
  }

  get #isDone(): boolean {
    return this.#state === 'over' && this.#awaitedHandlers <= 0;
  }

  #closeIfDone(): void {
    if (!this.#isDone) return;
    if (!this.#hasFault) return this.cut();
    if (this.#quietTurnsLeft === 0) setImmediate(() => this.#countQuietTurn());
    this.#quietTurnsLeft = QUIET_TURNS;
  }

  #countQuietTurn(): void {
    if (!this.#isDone) {
      this.#quietTurnsLeft = 0;
      if (this.#state === 'over') this.#requests.traffic.lingers(this);
    } else if (--this.#quietTurnsLeft === 0) this.cut();
    else setImmediate(() => this.#countQuietTurn());
  }
}
