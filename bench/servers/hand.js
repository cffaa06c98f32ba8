import Fastify from 'fastify';
import { CurrentUser, listen } from './shop.js';

/** Bare Fastify: the handler passes the user along, and counts the call itself. */
export function start(advised) {
  const greeter = {
    greet(user) {
      advised.count++;
      return { greeting: `Hello, ${user.name}` };
    },
  };
  const app = Fastify();
  app.get('/', async (request) => greeter.greet(new CurrentUser(request)));
  return listen(app);
}
