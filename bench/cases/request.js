// This process is the client. What is measured is the CPU time of the server, which is another.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { median } from '../harness/measure.js';

const MAIN = new URL('../servers/main.js', import.meta.url);
const CONNECTIONS = 20;
/** A count and not a time, so that the compiler has seen as much of each server. */
const WARM_UP = 10_000;
const BATCH = 1000;
const LEAST_BATCHES = 5;

/** A kept connection for one user. It gives the function that sends requests, one at a time. */
function openClient(port, user) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
  const request = `GET / HTTP/1.1\r\nHost: bench\r\nX-User: ${user}\r\n\r\n`;
  const ending = `\r\n\r\n{"greeting":"Hello, ${user}"}`;
  let received = '';
  let answered;
  socket.unref().on('data', (chunk) => {
    received += chunk;
    if (!received.endsWith('}')) return;
    assert.ok(received.startsWith('HTTP/1.1 200') && received.endsWith(ending), received);
    received = '';
    answered();
  });
  return (count) =>
    new Promise((resolve) => {
      answered = () => (--count > 0 ? socket.write(request) : resolve());
      socket.write(request);
    });
}

export async function measure({ library, duration }) {
  // It inherits flags such as `--cpu-prof`.
  const server = fork(MAIN, [library]);
  server.on('exit', (code) => assert.equal(code, 0, 'The server failed.'));
  const [{ port }] = await once(server, 'message');
  const clients = Array.from({ length: CONNECTIONS }, (_, at) => openClient(port, `user${at}`));
  const serve = async (count) => {
    await Promise.all(clients.map((send) => send(count / CONNECTIONS)));
    server.send('usage');
    return (await once(server, 'message'))[0];
  };

  let before = await serve(WARM_UP);
  const times = [];
  const endsAt = performance.now() + duration;
  while (times.length < LEAST_BATCHES || performance.now() < endsAt) {
    const after = await serve(BATCH);
    assert.equal(after.advised - before.advised, BATCH);
    times.push((after.cpu - before.cpu) / BATCH);
    before = after;
  }
  server.removeAllListeners('exit').disconnect();
  return { time: median(times) };
}
