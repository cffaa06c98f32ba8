import { fork } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

export const FRAMEWORKS = ['express', 'fastify', 'hono'];

/** Starts `service.js`. `events` and `errors` grow as it runs. */
export async function startService(framework, { shutdownTimeout = 30_000 } = {}) {
  const child = fork(new URL('service.js', import.meta.url), [framework, shutdownTimeout], {
    execArgv: ['--expose-gc'],
    stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const service = { child, events: [], errors: '', ended: once(child, 'close') };
  child.stderr.on('data', (text) => (service.errors += text));
  child.on('message', ({ event }) => event && service.events.push(event));
  const [greeting] = await Promise.race([once(child, 'message'), service.ended]);
  if (!greeting?.port) throw new Error(`The service did not start.\n${service.errors}`);
  return Object.assign(service, {
    port: greeting.port,
    async measure() {
      child.send('measure');
      return (await once(child, 'message'))[0];
    },
  });
}
