import { AsyncLocalStorage } from 'node:async_hooks';
import Fastify from 'fastify';
import { CurrentUser, listen } from './shop.js';

/** The least that an ambient user can cost: one `AsyncLocalStorage`, and nothing to close. */
export function start(advised) {
  const users = new AsyncLocalStorage();
  const greeter = {
    greet() {
      advised.count++;
      return { greeting: `Hello, ${users.getStore().name}` };
    },
  };
  const app = Fastify();
  app.addHook('onRequest', (request, _reply, next) => users.run(new CurrentUser(request), next));
  app.get('/', async () => greeter.greet());
  return listen(app);
}
