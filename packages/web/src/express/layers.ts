// Express tells middleware nothing of the handlers that follow it: next() returns before an async
// one has settled. Every handler is called by a `Layer` of its router, so that is where we look.
// The callbacks of `param()` are the exception, and the router calls them itself.
import type { Application, NextFunction, Request, Response } from 'express';
import { invalidArgument } from '../options.js';
import { openRequestOf } from '../scope/node-request.js';
import { isThenable, type OpenRequest } from '../scope/open-request.js';

interface Layer {
  handle(...args: unknown[]): unknown;
  handleRequest(request: Request, response: Response, next: NextFunction): void;
  handleError(error: unknown, request: Request, response: Response, next: NextFunction): void;
}

type Handler = Layer['handle'];

interface Router {
  readonly params: Record<string, Handler[]>;
  readonly stack: Layer[];
  handle(request: Request, response: Response, done: NextFunction): void;
}

const watchedApplications = new WeakSet<Application>();
const watchedPrototypes = new WeakSet<Layer>();
const watchedCallbacks = new WeakSet<Handler>();
const twins = new WeakMap<Layer, Layer>();

/** From now on, a request that has a scope runs each handler in it. Others are left alone. */
export function watchHandlers(application: Application): void {
  if (watchedApplications.has(application)) return;
  const prototype = layerPrototypeOf(application);
  const router = application.router as unknown as Router;
  watchedApplications.add(application);
  watchRoutersInUse(router);
  if (watchedPrototypes.has(prototype)) return;
  watchedPrototypes.add(prototype);
  watchLayers(prototype);
  watchRouters(router);
}

function watchLayers(prototype: Layer): void {
  const { handleRequest, handleError } = prototype;
  prototype.handleRequest = function (request, response, next) {
    handleRequest.call(openRequestOf(request) ? twinOf(this) : this, request, response, next);
  };
  prototype.handleError = function (error, request, response, next) {
    const open = openRequestOf(request);
    open?.faulted();
    handleError.call(open ? twinOf(this) : this, error, request, response, next);
  };
}

/** From now on, each router of this copy of Express is looked at as a request enters it. */
function watchRouters(router: Router): void {
  let prototype: Router = Object.getPrototypeOf(router);
  while (!Object.hasOwn(prototype, 'handle')) prototype = Object.getPrototypeOf(prototype);
  const { handle } = prototype;
  prototype.handle = function (request, response, done) {
    watchParams(this);
    handle.call(this, request, response, done);
  };
}

/** The first request is already inside some of them. */
function watchRoutersInUse(root: Router): void {
  const routers = new Set([root]);
  for (const router of routers) {
    watchParams(router);
    for (const { handle } of router.stack) {
      if ('params' in handle && 'stack' in handle) routers.add(handle as unknown as Router);
    }
  }
}

function watchParams({ params }: Router): void {
  for (const name in params) {
    params[name]!.forEach((callback, index, callbacks) => {
      if (watchedCallbacks.has(callback)) return;
      const inScope: Handler = (...args) => {
        const open = openRequestOf(args[0] as Request);
        return open ? open.scope.run(() => callHandler(open, callback, args)) : callback(...args);
      };
      watchedCallbacks.add((callbacks[index] = inScope));
    });
  }
}

function layerPrototypeOf(application: Application | undefined): Layer {
  // In Express 4, which has `_router`, to read `router` throws.
  const first = application && !Reflect.has(application, '_router') && application.router?.stack[0];
  const prototype = first ? (Object.getPrototypeOf(first) as Partial<Layer>) : undefined;
  if (prototype?.handleRequest && prototype.handleError) return prototype as Layer;
  throw invalidArgument('requestScope() of @vernal/web/express needs an application of Express 5.');
}

/** The layer with another `handle`. The real one stays as it is, for tools that list routes. */
function twinOf(layer: Layer): Layer {
  let twin = twins.get(layer);
  if (twin) return twin;
  const { name, length } = layer.handle;
  const handle = (...args: unknown[]): unknown => {
    const open = openRequestOf(args.at(-3) as Request)!;
    const handler = layer.handle;
    return open.scope.run(() => callHandler(open, handler, args));
  };
  // Express knows an error handler by its four parameters.
  Object.defineProperties(handle, { name: { value: name }, length: { value: length } });
  twin = Object.create(layer, { handle: { value: handle } }) as Layer;
  twins.set(layer, twin);
  return twin;
}

function callHandler(open: OpenRequest, handler: Handler, args: unknown[]): unknown {
  const result = handler(...args);
  if (!isThenable(result)) return result;
  open.handlerStarted();
  return Promise.resolve(result).then(
    () => open.handlerSettled(),
    (error: unknown) => {
      open.faulted();
      open.handlerSettled();
      throw error;
    },
  );
}
