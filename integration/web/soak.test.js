import { connect } from 'node:net';
import { expect, it, vi } from 'vitest';
import { FRAMEWORKS, startService } from './start-service.js';

const REQUESTS = 100_000;
const WARM_UP = 20_000;
const CLIENTS = 25;

/** Nine requests on one connection, and then a tenth, on which the client hangs up in mid-handler. */
function visit(port, isAbrupt) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
  let sent = 0;
  const send = () =>
    socket.write(`GET /${++sent < 10 ? 'quick' : 'abandoned'} HTTP/1.1\r\nHost: test\r\n\r\n`);
  socket.on('data', (text) => {
    if (!text.endsWith('!')) return;
    if (sent < 10) send();
    else if (isAbrupt) socket.resetAndDestroy();
    else socket.destroy();
  });
  send();
  return new Promise((resolve, reject) => socket.on('close', resolve).on('error', reject));
}

it.for(FRAMEWORKS)(
  'on %s, after 100,000 requests, a tenth of them aborted, every scope is closed and the heap is flat',
  { timeout: 240_000 },
  async (framework) => {
    const service = await startService(framework);
    let total = 0;
    const heapAfter = async (count) => {
      let visits = (count - total) / 10;
      total = count;
      const client = async () => {
        while (visits-- > 0) await visit(service.port, visits % 2 === 0);
      };
      await Promise.all(Array.from({ length: CLIENTS }, client));
      const expected = { opened: count, closed: count, served: count, failed: 0 };
      await vi.waitFor(async () => expect((await service.measure()).counts).toEqual(expected), {
        timeout: 20_000,
      });
      return (await service.measure()).heap;
    };
    const before = await heapAfter(WARM_UP);
    // One object kept for each request would be more, and so would one scope for each abort.
    expect((await heapAfter(REQUESTS)) - before).toBeLessThan(1_000_000);
    // A scope that was still counted as open would hold up the close, and fail it.
    service.child.kill('SIGTERM');
    expect(await service.ended).toEqual([143, null]);
    expect(service.errors).toBe('');
  },
);
