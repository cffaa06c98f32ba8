import { Advisor } from '@vernal/aop';
import { ApplicationContext, token } from '@vernal/context';
import { enableHttpServer, HttpServer } from '@vernal/web';
import { requestScope } from '@vernal/web/fastify';
import Fastify from 'fastify';
import { CurrentUser, Greeter } from './shop.js';

const REQUEST = token('Request');

export async function start(advised) {
  const count = (call) => (advised.count++, call.proceed());
  const context = new ApplicationContext();
  context.registerBean(REQUEST, { scope: 'request', supplied: true });
  context.registerBean(CurrentUser, { scope: 'request', scopedProxy: true, inject: [REQUEST] });
  context.registerBean(Greeter, { inject: [CurrentUser] });
  context.registerBean(Advisor, {
    factory: () => new Advisor({ pointcut: 'execution(* greet(..))', advice: { invoke: count } }),
  });
  enableHttpServer(context, {
    inject: [Greeter],
    server(greeter) {
      const app = Fastify();
      app.register(requestScope(context, (scope, request) => scope.supply(REQUEST, request)));
      app.get('/', async () => greeter.greet());
      return app;
    },
    host: '127.0.0.1',
    port: 0,
  });
  await context.refresh();
  return context.getBean(HttpServer).port;
}
