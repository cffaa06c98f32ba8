import { tooSlow, type Phase } from '../application/findings.js';

/** Why a phase was given up. */
export class Interruption extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }

  override get name(): string {
    return 'Interruption';
  }
}

/** Runs the application's code, and gives up on it if it is too slow, is stuck or has crashed. */
export class Phases {
  current: Phase = 'load';

  readonly #timeout: number;
  readonly #announce: (phase: Phase) => Promise<void>;
  readonly #abortion = new AbortController();

  constructor(timeout: number, announce: (phase: Phase) => Promise<void>) {
    this.#timeout = timeout;
    this.#announce = announce;
    process.on('uncaughtException', (error) => this.#abortion.abort(error));
    process.on('beforeExit', () => {
      const reason = 'It awaits a promise that nothing is left to settle.';
      this.#abortion.abort(new Interruption('NEVER_SETTLED', reason));
    });
  }

  /** For work that cannot be told to stop: it is left behind. */
  run<T>(phase: Phase, work: () => Promise<T>): Promise<T> {
    return this.runAbortable(
      phase,
      (signal) =>
        new Promise<T>((resolve, reject) => {
          signal.addEventListener('abort', () => reject(signal.reason));
          work().then(resolve, reject);
          if (signal.aborted) reject(signal.reason);
        }),
    );
  }

  /** For work that ends by itself when the signal is aborted. */
  async runAbortable<T>(phase: Phase, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    this.current = phase;
    await this.#announce(phase);
    const giveUp = (): void =>
      this.#abortion.abort(new Interruption('TIMED_OUT', tooSlow(this.#timeout)));
    const timer = setTimeout(giveUp, this.#timeout * 1000).unref();
    try {
      return await work(this.#abortion.signal);
    } finally {
      clearTimeout(timer);
    }
  }
}
