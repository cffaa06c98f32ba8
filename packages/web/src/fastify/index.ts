import type { ApplicationContext, ScopeHandle } from '@vernal/context';
import type { FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import type { ProbeOptions } from '../health/health.js';
import { probe, type Probe } from '../health/probe.js';
import { openNodeRequest } from '../scope/node-request.js';
import { isThenable, Requests } from '../scope/open-request.js';
import { awaited, watchHandlers } from './routes.js';

/**
 * A plugin that gives each request a scope, for all hooks that are added after it. `prepare` runs
 * first in that scope, to supply its beans, and may be async.
 */
export function requestScope(
  context: ApplicationContext,
  prepare?: (scope: ScopeHandle, request: FastifyRequest, reply: FastifyReply) => unknown,
): FastifyPluginCallback {
  const requests = new Requests(context, prepare);
  const plugin: FastifyPluginCallback = (app, _options, registered) => {
    app.addHook('onRequest', (request, reply, next) => {
      watchHandlers(request, reply);
      const open = openNodeRequest(requests, request.raw, reply.raw);
      const { scope } = open;
      return scope.run(() => {
        const prepared = prepare?.(scope, request, reply);
        // A reply is a thenable too, and is what `reply.header()` gives.
        return prepared !== reply && isThenable(prepared) ? awaited(open, prepared) : next();
      });
    });
    registered();
  };
  // What `fastify-plugin` would set: the hook is for the application that registers the plugin.
  return Object.assign(plugin, {
    [Symbol.for('skip-override')]: true,
    [Symbol.for('fastify.display-name')]: '@vernal/web',
    [Symbol.for('plugin-meta')]: { name: '@vernal/web', fastify: '5.x' },
  });
}

/** A handler that answers 200 for as long as the process can answer. */
export function liveness(
  context: ApplicationContext,
): (request: FastifyRequest, reply: FastifyReply) => Promise<string> {
  return handlerOf(probe(context, 'liveness'));
}

/** A handler that answers with `Health.readiness()`: 200 if that is up, and otherwise 503. */
export function readiness(
  context: ApplicationContext,
  options?: ProbeOptions,
): (request: FastifyRequest, reply: FastifyReply) => Promise<string> {
  return handlerOf(probe(context, 'readiness', options));
}

function handlerOf(ask: Probe): (request: FastifyRequest, reply: FastifyReply) => Promise<string> {
  return async (_request, reply) => {
    const { status, headers, body } = await ask();
    reply.code(status).headers(headers);
    return body;
  };
}
