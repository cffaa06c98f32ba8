import { fastifyAwilixPlugin } from '@fastify/awilix';
import { asFunction, asValue } from 'awilix';
import Fastify from 'fastify';
import { CurrentUser, Greeter, listen } from './shop.js';

/** Awilix has no scoped proxy, so the greeter is scoped too, and no advice, so a subclass counts. */
export async function start(advised) {
  class CountingGreeter extends Greeter {
    greet() {
      advised.count++;
      return super.greet();
    }
  }
  const app = Fastify();
  await app.register(fastifyAwilixPlugin, { disposeOnResponse: true });
  app.diContainer.register({
    user: asFunction(({ request }) => new CurrentUser(request)).scoped(),
    greeter: asFunction(({ user }) => new CountingGreeter(user)).scoped(),
  });
  app.addHook('onRequest', (request, _reply, next) => {
    request.diScope.register({ request: asValue(request) });
    next();
  });
  app.get('/', async (request) => request.diScope.resolve('greeter').greet());
  return listen(app);
}
