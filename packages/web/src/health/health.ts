import { token, type ApplicationContext, type Duration, type Logger } from '@vernal/context';
import { invalidArgument, messageOf, requireKnownOptions, toMilliseconds } from '../options.js';
import { trafficOf } from '../traffic.js';

/** Something that the application needs in order to serve. Its bean's name names the check. */
export interface HealthIndicator {
  /**
   * The check is down if this throws, rejects, passes its time limit, or gives `false` or
   * `{ status: 'DOWN' }`. `signal` is aborted at the time limit.
   */
  check(signal: AbortSignal): unknown;
  /** A time limit in the place of the one that `enableHealth` sets. */
  readonly timeout?: Duration;
}

/** The key of the beans that `Health.readiness()` asks. */
export const HEALTH_INDICATOR = token<HealthIndicator>('HealthIndicator');

/** The outcome of one check. */
export interface HealthCheck {
  readonly status: 'UP' | 'DOWN';
  /** Why it is down. Only with `showErrors`. */
  readonly error?: string;
}

/** The answer to a probe, as JSON data. */
export interface HealthReport {
  readonly status: 'UP' | 'DOWN';
  /** By the name of the indicator's bean. */
  readonly checks: Readonly<Record<string, HealthCheck>>;
}

/** What a report of readiness shows. */
export interface ProbeOptions {
  /** Adds the message of each failure, which may name hosts and users. It is logged in any case. */
  readonly showErrors?: boolean;
}

/** Tells whether the application is alive, and whether it should be sent requests. */
export abstract class Health {
  /** Up for as long as the process can answer. It asks no indicator, since a restart mends no database. */
  abstract liveness(): Promise<HealthReport>;
  /** Up while the context is running, is not closing, and every indicator is up. */
  abstract readiness(options?: ProbeOptions): Promise<HealthReport>;
}

export class IndicatorHealth extends Health {
  readonly #context: ApplicationContext;
  readonly #logger: Logger;
  readonly #timeout: number;
  /** Probes that overlap share a check, so that they do not pile up on a slow database. */
  readonly #running = new Map<string, Promise<HealthCheck>>();
  /** The last failure of each check that is down, so that it is logged once and not at each probe. */
  readonly #failures = new Map<string, string>();

  constructor(context: ApplicationContext, logger: Logger, timeout: number) {
    super();
    this.#context = context;
    this.#logger = logger;
    this.#timeout = timeout;
  }

  async liveness(): Promise<HealthReport> {
    return { status: 'UP', checks: {} };
  }

  async readiness(options: ProbeOptions = {}): Promise<HealthReport> {
    requireKnownOptions('readiness()', options, ['showErrors']);
    if (!this.#wantsRequests) return { status: 'DOWN', checks: {} };
    const names = this.#context.getBeanNamesForType(HEALTH_INDICATOR);
    const checks = await Promise.all(names.map((name) => this.#join(name)));
    const isUp = this.#wantsRequests && checks.every(({ status }) => status === 'UP');
    const shown = options.showErrors === true ? checks : checks.map(({ status }) => ({ status }));
    return {
      status: isUp ? 'UP' : 'DOWN',
      checks: Object.fromEntries(names.map((name, index) => [name, shown[index]!])),
    };
  }

  get #wantsRequests(): boolean {
    return this.#context.isRunning() && trafficOf(this.#context).isWanted;
  }

  #join(name: string): Promise<HealthCheck> {
    let check = this.#running.get(name);
    if (!check) {
      check = this.#check(name).finally(() => this.#running.delete(name));
      this.#running.set(name, check);
    }
    return check;
  }

  async #check(name: string): Promise<HealthCheck> {
    try {
      const indicator = await withinLimit(this.#timeout, () =>
        this.#context.getBeanAsync<HealthIndicator>(name),
      );
      const limit = this.#limitOf(indicator);
      const outcome = await withinLimit(limit, (signal) => indicator.check(signal));
      if (outcome === false || (outcome as HealthCheck | null | undefined)?.status === 'DOWN') {
        throw new Error((outcome as HealthCheck).error ?? 'It says that it is down.');
      }
      this.#failures.delete(name);
      return { status: 'UP' };
    } catch (thrown) {
      const error = messageOf(thrown);
      if (this.#failures.get(name) !== error) {
        this.#failures.set(name, error);
        this.#logger.warn(`The health check '${name}' is down: ${error}`);
      }
      return { status: 'DOWN', error };
    }
  }

  #limitOf({ timeout }: HealthIndicator): number {
    if (timeout === undefined) return this.#timeout;
    const { environment } = this.#context;
    const resolved =
      typeof timeout === 'string' ? environment.resolveRequiredPlaceholders(timeout) : timeout;
    return toTimeLimit("Its 'timeout'", resolved);
  }
}

/** Some would take 0 for no limit, and it would fail every async check. */
export function toTimeLimit(subject: string, timeout: Duration): number {
  const limit = toMilliseconds(subject, timeout);
  if (limit === 0) throw invalidArgument(`${subject} must be more than 0.`);
  return limit;
}

async function withinLimit<T>(
  limit: number,
  work: (signal: AbortSignal) => T,
): Promise<Awaited<T>> {
  const controller = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const overdue = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => {
      const error = new Error(`It gave no answer within ${limit} ms.`);
      reject(error);
      controller.abort(error);
    }, limit);
  });
  try {
    return await Promise.race([overdue, work(controller.signal)]);
  } finally {
    clearTimeout(timer);
  }
}
