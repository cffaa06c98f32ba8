// A Cloudflare Worker. One context serves requests that overlap, each in a scope of its own.
import { ApplicationContext, token } from '@vernal/context';
import { run as runShop } from './shop.js';

const GREETING = token<string>('Greeting');

const pause = () => new Promise((resolve) => setTimeout(resolve, 1));
const closed: string[] = [];
let started: Promise<ApplicationContext> | undefined;

class Session {
  user = '';

  async close() {
    await pause();
    closed.push(this.user);
  }
}

async function start(): Promise<ApplicationContext> {
  const context = new ApplicationContext();
  context.registerBean(GREETING, { factory: () => pause().then(() => 'Hello') });
  context.registerBean(Session, {
    scope: 'request',
    destroyMethod: 'close',
    async factory() {
      await pause();
      return new Session();
    },
  });
  await context.refresh();
  return context;
}

export default {
  async fetch(request: Request): Promise<Response> {
    const context = await (started ??= start());
    return context.runInScope('request', async () => {
      (await context.getBeanAsync(Session)).user = await request.text();
      await pause();
      return new Response(`${context.getBean(GREETING)}, ${context.getBean(Session).user}`);
    });
  },

  /** `workerd test` calls this. `self` is a binding to this worker, which opens no socket. */
  async test(_controller: unknown, { self }: { self: { fetch: typeof fetch } }): Promise<void> {
    const visit = async (body: string) =>
      (await self.fetch('http://worker/', { method: 'POST', body })).text();
    const replies = await Promise.all(['Ada', 'Bob', 'Cy'].map(visit));
    replies.push(await visit('Dee'));
    await (await started!).close();
    console.log(JSON.stringify([...(await runShop()), ...replies, `closed ${closed.sort()}`]));
  },
};
