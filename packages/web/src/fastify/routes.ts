// Fastify has no hook for the end of a handler whose client has gone, and `onRoute` misses the routes
// that are declared before a plugin has loaded. So a route's functions are wrapped at its first request.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { invalidArgument } from '../options.js';
import { openRequestOf } from '../scope/node-request.js';
import { isThenable, type OpenRequest } from '../scope/open-request.js';

const HOOKS = [
  'onRequest',
  'preParsing',
  'preValidation',
  'preHandler',
  'preSerialization',
  'onSend',
  'onResponse',
  'onError',
  'onTimeout',
  'onRequestAbort',
] as const;

type Handler = (...args: unknown[]) => unknown;

/** An error handler. Its prototype is that of the plugin around it. */
interface ErrorHandler {
  func?: Handler;
}

/** What Fastify keeps of a route. */
interface Route extends Record<(typeof HOOKS)[number], Handler[] | null> {
  handler: Handler;
  errorHandler: ErrorHandler;
}

const watched = new WeakSet<object>();
let routeKey: symbol | undefined;

/** From now on, the hooks and handlers of the request's route run in their request's scope. */
export function watchHandlers(request: FastifyRequest, reply: FastifyReply): void {
  const route = propertyOf(request, routeKey);
  if (!route || !watched.has(route)) watchFirstRequest(request, reply);
}

function watchFirstRequest(request: FastifyRequest, reply: FastifyReply): void {
  routeKey = symbolOf(request, 'fastify.context');
  const route = propertyOf(request, routeKey);
  if (typeof route?.handler !== 'function') {
    throw invalidArgument('requestScope() of @vernal/web/fastify needs Fastify 5.');
  }
  watchRoute(route);
  // Where `reply.callNotFound()` leads.
  const notFound = propertyOf(route, symbolOf(route, 'fastify.404ContextKey'));
  if (notFound) watchRoute(notFound);
  watchReplies(Object.getPrototypeOf(reply) as FastifyReply);
}

function symbolOf(object: object, description: string): symbol | undefined {
  return Object.getOwnPropertySymbols(object).find((it) => it.description === description);
}

function propertyOf(object: object, key: symbol | undefined): Route | undefined {
  return key && (object as Record<symbol, Route | undefined>)[key];
}

function watchRoute(route: Route): void {
  watched.add(route);
  route.handler = inScope(route.handler, 0);
  for (const name of HOOKS) {
    // In place, since Fastify is going through `onRequest` right now.
    route[name]?.forEach((hook, index, hooks) => (hooks[index] = inScope(hook, 0)));
  }
  for (let each = route.errorHandler; each?.func; each = Object.getPrototypeOf(each)) {
    each.func = inScope(each.func, 1);
  }
}

/** `position` is that of the request among the handler's arguments. */
function inScope(handler: Handler, position: number): Handler {
  if (watched.has(handler)) return handler;
  const wrapper: Handler = (...args) => {
    const open = openRequestOf((args[position] as FastifyRequest).raw);
    if (!open) return handler(...args);
    return open.scope.run(() => {
      const result = handler(...args);
      return isThenable(result) ? awaited(open, result) : result;
    });
  };
  watched.add(wrapper);
  return wrapper;
}

/**
 * Keeps the scope open until `result` has settled and Fastify has taken its next step. Fastify only
 * calls `then`, so this gives it no more than that, which spares a promise for each handler.
 */
export function awaited(open: OpenRequest, result: PromiseLike<unknown>): object {
  return {
    then(fulfilled: (value: unknown) => void, rejected: (error: unknown) => void): void {
      const settling = (step: (outcome: unknown) => void) => (outcome: unknown) => {
        try {
          open.scope.run(() => step(outcome));
        } finally {
          open.handlerSettled();
        }
      };
      open.handlerStarted();
      result.then(settling(fulfilled), settling(rejected));
    },
  };
}

/**
 * A handler that ends with `return reply` never settles if the client goes first. So while it waits
 * for the reply, it does not count as awaited.
 */
function watchReplies(prototype: FastifyReply): void {
  const { then } = prototype;
  if (watched.has(then)) return;
  prototype.then = function (this: FastifyReply, fulfilled, rejected): void {
    const open = openRequestOf(this.request.raw);
    if (!open || this.sent) return then.call(this, fulfilled, rejected);
    const resuming =
      <Args extends unknown[]>(step: (...args: Args) => void) =>
      (...args: Args): void => {
        open.handlerStarted();
        step(...args);
      };
    then.call(this, resuming(fulfilled), rejected && resuming(rejected));
    open.handlerSettled();
  };
  watched.add(prototype.then);
}
