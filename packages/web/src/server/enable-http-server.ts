import type { Server } from 'node:http';
import type { ApplicationContext, Duration, InjectedArguments } from '@vernal/context';
import { enableHealth } from '../health/enable-health.js';
import { validateSettings } from '../inspector.js';
import { invalidArgument, requireContext, requireKnownOptions } from '../options.js';
import { setting, toMilliseconds } from '../options.js';
import { trafficOf } from '../traffic.js';
import { HttpServer, type NodeServer, type ServerApplication } from './contracts.js';
import { ManagedServer, type ServerSettings } from './managed-server.js';

/** The options of `enableHttpServer`. Any text among the settings may hold `${...}`. */
export interface HttpServerOptions<Entries extends readonly unknown[] = readonly unknown[]> {
  /** The arguments of `server`, as for `registerBean`. */
  readonly inject?: Entries | (() => Entries);
  /** Gives a server that is not listening yet, or a Fastify instance. */
  readonly server: NoInfer<
    (
      ...args: InjectedArguments<Entries>
    ) => NodeServer | ServerApplication | PromiseLike<NodeServer | ServerApplication>
  >;
  /** By default `${server.port:3000}`. 0 is any free port. */
  readonly port?: number | string;
  /** By default `${server.host:127.0.0.1}`. In a container, use `0.0.0.0`. */
  readonly host?: string;
  /** How long to go on serving after readiness has gone down. By default 0. */
  readonly shutdownDelay?: Duration;
  /** How long requests in flight then have. By default the context's `timeoutPerShutdownPhase`. */
  readonly shutdownTimeout?: Duration;
  /** The bean's name, by default `httpServer`. A second server needs one. */
  readonly name?: string;
}

const OWNER = 'enableHttpServer()';
const OPTIONS = ['inject', 'server', 'port', 'host', 'shutdownDelay', 'shutdownTimeout', 'name'];

/**
 * Registers the beans `HttpServer` and `Health`. The server listens last in a refresh, and on a
 * close lets its requests finish before any other bean stops.
 */
export function enableHttpServer<const Entries extends readonly unknown[] = []>(
  context: ApplicationContext,
  options: HttpServerOptions<Entries>,
): void {
  requireContext(OWNER, context);
  requireKnownOptions(OWNER, options, OPTIONS);
  const {
    inject = [],
    server,
    name = 'httpServer',
    port = '${server.port:3000}',
    host = '${server.host:127.0.0.1}',
    shutdownDelay = 0,
    shutdownTimeout,
  } = options as unknown as HttpServerOptions;
  if (typeof server !== 'function') {
    throw invalidArgument(`The 'server' of ${OWNER} must be a function that gives the server.`);
  }
  if (typeof inject !== 'function' && !Array.isArray(inject)) {
    throw invalidArgument(`The 'inject' of ${OWNER} must be a list, or a function that gives one.`);
  }
  if (server.length > 0 && options.inject === undefined) {
    throw invalidArgument(
      `The 'server' of ${OWNER} has parameters, but is given no arguments. ` +
        "List them in 'inject'. If none is needed, write inject: [].",
    );
  }
  const written = [port, host, shutdownDelay, shutdownTimeout];
  const settings = written.map(setting);
  context.registerBean(HttpServer, {
    name,
    class: ManagedServer,
    inject: (): unknown[] => [...(typeof inject === 'function' ? inject() : inject), ...settings],
    factory: (...args: unknown[]) => {
      const checked = checkSettings(args.splice(-settings.length));
      const manage = (given: unknown): ManagedServer => {
        const application = isApplication(given) ? given : undefined;
        const nodeServer = requireServer(application?.server ?? given);
        return new ManagedServer(nodeServer, application, checked, trafficOf(context));
      };
      const given = server(...args);
      // To await a Fastify instance would load its plugins, before all beans have added theirs.
      return isApplication(given) ? manage(given) : Promise.resolve(given).then(manage);
    },
  });
  validateSettings(context, name, () => written, checkSettings);
  enableHealth(context);
}

function checkSettings([port, host, delay, timeout]: unknown[]): ServerSettings {
  if (!/^\d{1,5}$/.test(String(port).trim()) || Number(port) > 65_535) {
    throw invalidArgument(`The 'port' of ${OWNER} must be from 0 to 65535, not '${String(port)}'.`);
  }
  if (typeof host !== 'string' || host.trim() === '') {
    // Node would take that for every address.
    throw invalidArgument(`The 'host' of ${OWNER} must be a name or an address, such as 0.0.0.0.`);
  }
  return {
    port: Number(port),
    host: host.trim(),
    shutdownDelay: toMilliseconds(`The 'shutdownDelay' of ${OWNER}`, delay as Duration),
    shutdownTimeout:
      timeout === undefined
        ? undefined
        : toMilliseconds(`The 'shutdownTimeout' of ${OWNER}`, timeout as Duration),
  };
}

function isServer(value: unknown): value is Server {
  const server = value as Partial<Server> | null | undefined;
  return typeof server?.listening === 'boolean' && typeof server.address === 'function';
}

function isApplication(value: unknown): value is ServerApplication {
  const application = value as Partial<ServerApplication> | null | undefined;
  return isServer(application?.server) && typeof application.listen === 'function';
}

function requireServer(given: unknown): Server {
  if (!isServer(given)) {
    throw invalidArgument(
      `The 'server' of ${OWNER} gave no server. Give createServer(app) for Express, ` +
        'the instance itself for Fastify, and createAdaptorServer(app) for Hono.',
    );
  }
  if (given.listening) {
    given.close();
    throw invalidArgument(
      `The 'server' of ${OWNER} gave a server that listens already. Leave listen() to the context.`,
    );
  }
  return given;
}
