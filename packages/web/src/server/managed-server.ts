import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { VernalError, type SmartLifecycle } from '@vernal/context';
import { messageOf, toMilliseconds } from '../options.js';
import type { Traffic } from '../traffic.js';
import { Connections } from './connections.js';
import { HttpServer, type ServerApplication } from './contracts.js';

export interface ServerSettings {
  readonly port: number;
  readonly host: string;
  readonly shutdownDelay: number;
  readonly shutdownTimeout: number | undefined;
}

/** How long the scopes of requests that were cut have to dispose of their beans. */
const DISPOSAL_TIME = 1000;

const LISTEN_FAULTS: Partial<Record<string, string>> = {
  EADDRINUSE: 'The port is taken. Stop what uses it, or choose another.',
  EACCES: 'This process may not use that port. Choose one above 1023.',
  EADDRNOTAVAIL: 'This machine has no such address.',
};

/** Listens after all other beans have started, and drains before any of them stops. */
export class ManagedServer extends HttpServer implements SmartLifecycle, AsyncDisposable {
  readonly server: Server;
  readonly #application: ServerApplication | undefined;
  readonly #settings: ServerSettings;
  readonly #traffic: Traffic;
  /** Present from the first start. */
  #connections: Connections | undefined;
  #address: AddressInfo | undefined;
  #isRunning = false;
  /** The context tells its own limit just before each stop. */
  #drainLimit = 10_000;

  constructor(
    server: Server,
    application: ServerApplication | undefined,
    settings: ServerSettings,
    traffic: Traffic,
  ) {
    super();
    this.server = server;
    this.#application = application;
    this.#settings = settings;
    this.#traffic = traffic;
  }

  get port(): number {
    return this.#boundAddress().port;
  }

  get url(): string {
    const { address, port } = this.#boundAddress();
    // Nobody can connect to "every address".
    const host = address === '0.0.0.0' ? '127.0.0.1' : address === '::' ? '::1' : address;
    const scheme = 'setSecureContext' in this.server ? 'https' : 'http';
    return `${scheme}://${host.includes(':') ? `[${host}]` : host}:${port}`;
  }

  getPhase(): number {
    return Infinity;
  }

  /** `stop` keeps its own time, and the context must wait to hear how it ended. */
  getStopTimeout(limit: number): number {
    const { shutdownDelay, shutdownTimeout = limit } = this.#settings;
    this.#drainLimit = toMilliseconds("'timeoutPerShutdownPhase'", shutdownTimeout);
    return shutdownDelay + this.#drainLimit + 2 * DISPOSAL_TIME;
  }

  isRunning(): boolean {
    return this.#isRunning;
  }

  async start(): Promise<void> {
    this.#connections ??= new Connections(this.server);
    try {
      await this.#listen();
    } catch (error) {
      const { syscall, code = '' } = (error ?? {}) as NodeJS.ErrnoException;
      // Otherwise it is the application's own start that failed.
      if (!['listen', 'bind', 'getaddrinfo'].includes(syscall!)) throw error;
      const { host, port } = this.#settings;
      const reason = LISTEN_FAULTS[code] ?? messageOf(error);
      const message = `Cannot listen on ${host}:${port} (${code}). ${reason}`;
      throw new VernalError('LISTEN_FAILED', message, { cause: error });
    }
    this.#address = this.server.address() as AddressInfo;
    this.#isRunning = true;
    this.#traffic.wantedBy(this);
  }

  async stop(): Promise<void> {
    const { shutdownDelay } = this.#settings;
    const connections = this.#connections!;
    const traffic = this.#traffic;
    this.#isRunning = false;
    traffic.refusedBy(this);
    if (shutdownDelay > 0) await new Promise((resolve) => setTimeout(resolve, shutdownDelay));

    const drained = connections.drain().then(() => traffic.whenIdle());
    if (await endsWithin(this.#drainLimit, drained)) return;

    const [sockets, scopes] = [connections.size, traffic.size];
    connections.cut();
    // Their beans may hold connections of a pool, which would wait for them when it is disposed.
    traffic.cutAll();
    await endsWithin(DISPOSAL_TIME, drained);
    if (sockets + scopes === 0) return;
    throw new VernalError(
      'REQUESTS_CUT',
      `Requests were still in flight after ${this.#drainLimit} ms, so ${counted(sockets, 'connection')} ` +
        `and ${counted(scopes, 'request scope')} were cut. The option 'shutdownTimeout' sets this limit.`,
    );
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#traffic.wantedBy(this);
    await this.#application?.close();
  }

  #listen(): Promise<unknown> {
    const { server } = this;
    const { port, host } = this.#settings;
    if (this.#application && !this.#address) {
      // For `localhost`, Fastify would open further servers, which could not be drained.
      return this.#application.listen({ port, host: host === 'localhost' ? '127.0.0.1' : host });
    }
    return new Promise((resolve, reject) => {
      const listening = (): void => resolve(server.off('error', failed));
      const failed = (error: Error): void => {
        server.off('listening', listening);
        reject(error);
      };
      server.once('listening', listening).once('error', failed).listen(port, host);
    });
  }

  #boundAddress(): AddressInfo {
    if (this.#address) return this.#address;
    const fix = 'Ask after the refresh, or in a listener of ContextRefreshedEvent.';
    throw new VernalError('NOT_LISTENING', `The server has no address before it listens. ${fix}`);
  }
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function endsWithin(limit: number, work: Promise<void>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, limit, false);
    void work.then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}
