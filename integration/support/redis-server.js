import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { freePort, LOOPBACK } from './ports.js';

export const hasRedis = () => spawnSync('redis-server', ['--version']).status === 0;

/** A throwaway server on loopback. It saves nothing, and keeps its port when it is started again. */
export class RedisServer {
  port;
  #folder;
  #child;

  constructor(folder) {
    this.#folder = folder;
  }

  get url() {
    return `redis://${LOOPBACK}:${this.port}`;
  }

  get isRunning() {
    return this.#child?.exitCode === null && this.#child.signalCode === null;
  }

  /** Resolves once the server accepts connections. */
  async start() {
    if (this.isRunning) return;
    this.port ??= await freePort();
    const args = ['--bind', LOOPBACK, '--port', String(this.port), '--save', ''];
    const stdio = ['ignore', 'pipe', 'inherit'];
    const child = (this.#child = spawn('redis-server', args, { cwd: this.#folder, stdio }));
    await new Promise((resolve, reject) => {
      let log = '';
      child.stdout.on('data', (text) => {
        log += text;
        if (/ready to accept connections/i.test(log)) resolve();
      });
      child.on('error', reject);
      child.on('close', () => reject(new Error(`Redis did not start.\n${log}`)));
    });
  }

  /** Ends the server as a crash would, and resolves once it is gone. */
  async stop() {
    if (!this.isRunning) return;
    this.kill();
    await once(this.#child, 'exit');
  }

  /** Ends the server without waiting, for a process that is about to exit. */
  kill() {
    this.#child?.kill('SIGKILL');
  }

  /** Freezes the server: connections stay open, and nothing is answered until `resume()`. */
  pause() {
    this.#child.kill('SIGSTOP');
  }

  resume() {
    this.#child.kill('SIGCONT');
  }
}
