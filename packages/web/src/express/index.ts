import type { ApplicationContext, ScopeHandle } from '@vernal/context';
import type { Request, RequestHandler, Response } from 'express';
import type { ProbeOptions } from '../health/health.js';
import { probe, type Probe } from '../health/probe.js';
import { openNodeRequest } from '../scope/node-request.js';
import { isThenable, Requests } from '../scope/open-request.js';
import { watchHandlers } from './layers.js';

/**
 * Middleware that gives each request a scope, for all that is mounted after it. `prepare` runs
 * first in that scope, to supply its beans, and may be async.
 */
export function requestScope(
  context: ApplicationContext,
  prepare?: (scope: ScopeHandle, request: Request, response: Response) => unknown,
): RequestHandler {
  const requests = new Requests(context, prepare);
  return function requestScope(request, response, next) {
    watchHandlers(request.app);
    const open = openNodeRequest(requests, request, response);
    const { scope } = open;
    open.handlerStarted();
    const proceed = (error?: unknown): void => {
      next(error);
      open.handlerSettled();
    };
    const fail = (error: unknown): void => {
      open.faulted();
      // To Express, no error means success.
      proceed(error || new Error('The request scope could not be prepared.'));
    };
    scope.run(() => {
      let prepared: unknown;
      try {
        prepared = prepare?.(scope, request, response);
      } catch (error) {
        return fail(error);
      }
      if (isThenable(prepared)) prepared.then(() => proceed(), fail);
      else proceed();
    });
  };
}

/** A handler that answers 200 for as long as the process can answer. */
export function liveness(context: ApplicationContext): RequestHandler {
  return handlerOf(probe(context, 'liveness'));
}

/** A handler that answers with `Health.readiness()`: 200 if that is up, and otherwise 503. */
export function readiness(context: ApplicationContext, options?: ProbeOptions): RequestHandler {
  return handlerOf(probe(context, 'readiness', options));
}

function handlerOf(ask: Probe): RequestHandler {
  return async (_request, response) => {
    const { status, headers, body } = await ask();
    // Not json(), whose ETag would let a probe be answered with 304.
    response.status(status).set(headers).end(body);
  };
}
