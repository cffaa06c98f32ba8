import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { token, type ApplicationContext, type ScopeHandle } from '@vernal/context';
import { enableHttpServer } from '@vernal/web';
import { liveness, readiness, requestScope } from '@vernal/web/express';
import express from 'express';
import type { Express, Request, Response } from 'express';
import { LOG, ROOT_LOG } from '../log.js';
import { CurrentUser, REQUEST } from './current-user.js';
import { sendError, sendNotFound } from './errors.js';
import { OrdersController } from './orders-controller.js';
import { RouteMounter } from './routes.js';

const APP = token<Express>('App');

export function useHttp(context: ApplicationContext): void {
  context.register(RouteMounter, CurrentUser, OrdersController);
  context.registerBean(REQUEST, { scope: 'request', supplied: true });
  context.registerBean(APP, {
    inject: [RouteMounter, LOG],
    factory: (routes, log) =>
      express()
        // First, so that probes open no scope and fill no log.
        .get('/health/live', liveness(context))
        .get('/health/ready', readiness(context))
        .use(requestScope(context, prepare))
        .use(express.json(), routes.router, sendNotFound)
        .use(sendError(log)),
  });
  enableHttpServer(context, {
    inject: [APP],
    server: (app) => createServer(app),
    host: '${server.host}',
    port: '${server.port}',
    shutdownDelay: '${server.shutdown-delay}',
  });
}

/** Gives the scope its request, and a logger whose lines carry the id that the client is told. */
function prepare(scope: ScopeHandle, request: Request, response: Response): void {
  const requestId = randomUUID();
  const log = scope.getBean(ROOT_LOG).child({ requestId });
  scope.supply(REQUEST, request).supply(LOG, log);
  const { method, path } = request;
  response.set('x-request-id', requestId).on('close', () => {
    if (response.writableEnded) log.info({ method, path, status: response.statusCode }, 'Answered');
    else log.info({ method, path }, 'The client hung up');
  });
}
