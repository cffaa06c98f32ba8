// A Cloudflare Worker whose first request makes a lazy async singleton. The other requests wait for
// the bean with no I/O of their own, and workerd must not cancel them as hung.
import { ApplicationContext, token } from '@vernal/context';

const RATE = token<number>('Rate');

let timesMade = 0;
let started: Promise<void> | undefined;

const context = new ApplicationContext();
context.registerBean(RATE, {
  lazy: true,
  async factory() {
    await new Promise((resolve) => setTimeout(resolve, 100));
    return ++timesMade;
  },
});

export default {
  async fetch(): Promise<Response> {
    await (started ??= context.refresh());
    return new Response(`rate ${await context.getBeanAsync(RATE)}`);
  },

  /** `workerd test` calls this. `self` is a binding to this worker, which opens no socket. */
  async test(_controller: unknown, { self }: { self: { fetch: typeof fetch } }): Promise<void> {
    const visit = async () => (await self.fetch('http://worker/')).text();
    console.log(JSON.stringify(await Promise.all([visit(), visit(), visit()])));
  },
};
