import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ApplicationContext, ScopeHandle } from '@vernal/context';
import type { Context, Handler, MiddlewareHandler } from 'hono';
import type { ProbeOptions } from '../health/health.js';
import { probe, type Probe } from '../health/probe.js';
import { openNodeRequest } from '../scope/node-request.js';
import { isThenable, Requests, type OpenRequest } from '../scope/open-request.js';
import { hasWholeBody, streamInScope } from './body.js';

/** What `@hono/node-server` puts in `c.env`. */
interface NodeBindings {
  readonly incoming?: IncomingMessage;
  readonly outgoing?: ServerResponse;
}

/** The scopes of requests that have no response of Node's to tell when they end. */
const withoutNode = new WeakMap<Context, OpenRequest>();

/**
 * Middleware that gives each request a scope, for all that is mounted after it. `prepare` runs
 * first in that scope, to supply its beans, and may be async.
 */
export function requestScope(
  context: ApplicationContext,
  prepare?: (scope: ScopeHandle, c: Context) => unknown,
): MiddlewareHandler {
  const requests = new Requests(context, prepare);
  return async function requestScope(c, next) {
    const { incoming, outgoing } = (c.env ?? {}) as NodeBindings;
    const isOnNode = incoming !== undefined && outgoing !== undefined;
    const open = isOnNode ? openNodeRequest(requests, incoming, outgoing) : openFetch(requests, c);
    const { scope } = open;
    let isStreaming = false;
    open.handlerStarted();
    try {
      await scope.run(async () => {
        const prepared = prepare?.(scope, c);
        if (isThenable(prepared)) await prepared;
        await next();
      });
      if (c.finalized && c.req.method !== 'HEAD' && !hasWholeBody(c.res)) {
        const ended = isOnNode ? undefined : () => open.responseEnded();
        c.res = new Response(streamInScope(c.res.body!, scope, ended), c.res);
        isStreaming = true;
      }
    } finally {
      if (!isOnNode && !isStreaming) open.responseEnded();
      open.handlerSettled();
    }
  };
}

/** For `app.request()`, and for servers that know only `fetch`. */
function openFetch(requests: Requests, c: Context): OpenRequest {
  const outer = withoutNode.get(c);
  const existing = outer?.of(requests.context);
  if (existing) return existing;
  const open = requests.open(outer);
  withoutNode.set(c, open);
  const { signal } = c.req.raw;
  if (signal.aborted) open.responseEnded();
  else signal.addEventListener('abort', () => open.responseEnded(), { once: true });
  return open;
}

/** A handler that answers 200 for as long as the process can answer. */
export function liveness(context: ApplicationContext): Handler {
  return handlerOf(probe(context, 'liveness'));
}

/** A handler that answers with `Health.readiness()`: 200 if that is up, and otherwise 503. */
export function readiness(context: ApplicationContext, options?: ProbeOptions): Handler {
  return handlerOf(probe(context, 'readiness', options));
}

function handlerOf(ask: Probe): Handler {
  return async (c) => {
    const { status, headers, body } = await ask();
    return c.body(body, status, headers);
  };
}
