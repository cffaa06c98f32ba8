import { once } from 'node:events';
import { Agent, createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { connect as connectSecurely } from 'node:tls';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { ApplicationContext, Environment, token } from '@vernal/context';
import { enableHttpServer, Health, HttpServer } from '@vernal/web';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { frameworks } from './support/frameworks.js';
import { answerTo, createGate, createService, eventually } from './support/service.js';
import { rawRequest, settle } from './support/service.js';

/** A lifecycle bean in the default phase, which is the highest but for the server's. */
function addWorker({ context, log }, note = () => '') {
  class Worker {
    #isRunning = false;
    isAutoStartup = () => true;
    isRunning = () => this.#isRunning;
    start() {
      this.#isRunning = true;
      log.push(`worker started${note()}`);
    }
    stop() {
      this.#isRunning = false;
      log.push(`worker stopped${note()}`);
    }
  }
  context.registerBean(Worker);
}

function keepingAgent() {
  const agent = new Agent({ keepAlive: true });
  onTestFinished(() => agent.destroy());
  return agent;
}

describe.for(Object.keys(frameworks))('on %s, the server', (framework) => {
  it('fails the refresh if its port is taken, and what had started is stopped', async () => {
    const { port } = await createService().serve(framework, {});
    const service = createService();
    addWorker(service);
    const error = await service.serve(framework, {}, { port }).catch((thrown) => thrown);
    expect(error.message).toContain(`127.0.0.1:${port} (EADDRINUSE). The port is taken.`);
    expect(error.cause).toMatchObject({ code: 'LISTEN_FAILED', cause: { code: 'EADDRINUSE' } });
    expect(service.log).toEqual(['worker started', 'worker stopped']);
  });

  it('closes idle connections, finishes requests and scopes, and only then lets beans stop', async () => {
    const [service, gate] = [createService(), createGate()];
    addWorker(service);
    await service.serve(framework, {
      '/': () => 'quick',
      '/slow': () => gate.pass().then(service.name),
    });
    const [silent, halfway, kept] = [
      await service.connect(),
      await service.connect(),
      await service.connect(),
    ].map(({ socket }) => socket.resume());
    halfway.write('GET / HT');
    kept.write(rawRequest('/', 'bob'));
    await eventually(() => expect(service.log).toContain('closed bob'));
    const slow = service.get('/slow', 'ann', { agent: keepingAgent() });
    await gate.reached;

    const closing = service.context.close();
    await eventually(() => expect([silent, halfway, kept].every((it) => it.closed)).toBe(true));
    await expect(service.get('/')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
    gate.open();
    expect(await slow).toMatchObject({ text: 'ann', headers: { connection: 'close' } });
    await closing;
    expect(service.log).toEqual(['worker started', 'closed bob', 'closed ann', 'worker stopped']);
  });

  it('finishes a stream that had begun on a kept connection, and then closes that', async () => {
    const [service, gate] = [createService(), createGate()];
    await service.serve(framework, {
      async *'/'() {
        yield 'hello ';
        await gate.pass();
        yield service.name();
      },
    });
    const [response] = await once(
      service.begin('/', 'ann', { agent: keepingAgent() }).end(),
      'response',
    );
    const closing = service.context.close();
    await settle();
    gate.open();
    expect(await text(response)).toBe('hello ann');
    await closing;
  });

  it('sends all of a large reply that a slow client is still reading', async () => {
    const service = await createService().serve(framework, { '/': () => 'x'.repeat(3e7) });
    const [response] = await once(service.begin('/').end(), 'response');
    const closing = service.context.close();
    await settle();
    expect((await text(response)).length).toBe(3e7);
    await closing;
  });

  it('answers pipelined requests that are in flight', async () => {
    const [service, gate] = [createService(), createGate()];
    await service.serve(framework, { '/': () => gate.pass().then(() => `<${service.name()}>`) });
    const { socket } = await service.connect();
    socket.write(rawRequest('/', 'ann') + rawRequest('/', 'bob'));
    await gate.reached;
    const closing = service.context.close();
    await settle();
    gate.open();
    expect((await text(socket)).match(/<\w+>/g)).toEqual(['<ann>', '<bob>']);
    await closing;
  });

  it('waits for a handler whose client has gone', async () => {
    const [service, gate] = [createService(), createGate()];
    addWorker(service);
    await service.serve(framework, { '/': () => gate.pass().then(service.name) });
    const sent = service.begin('/', 'ann').end();
    await gate.reached;
    sent.destroy();
    const closing = service.context.close();
    await once(service.server, 'close');
    await settle();
    gate.open();
    await closing;
    expect(service.log).toEqual(['worker started', 'closed ann', 'worker stopped']);
  });

  it('neither keeps nor waits for a handler that nothing can resume', async () => {
    const [service, gate] = [createService(), createGate()];
    await service.serve(framework, { '/': () => (gate.pass(), new Promise(() => {})) });
    const sent = service.begin('/', 'ann').end();
    await gate.reached;
    sent.destroy();
    setFlagsFromString('--expose-gc');
    const collecting = setInterval(runInNewContext('gc'), 50);
    onTestFinished(() => clearInterval(collecting));
    await expect(service.context.close()).resolves.toBeUndefined();
  });

  it.for([
    ['its own', {}, { shutdownTimeout: '30ms' }],
    ['the context’s', { timeoutPerShutdownPhase: 30 }, {}],
  ])('cuts the rest at %s time limit, and the close reports it', async ([, options, settings]) => {
    const [service, gate] = [createService(options), createGate()];
    addWorker(service);
    await service.serve(framework, { '/': () => gate.pass().then(() => 'late') }, settings);
    const cut = service.get('/', 'ann').catch((error) => error.code);
    await gate.reached;
    const { errors } = await service.context.close().catch((error) => error);
    expect(errors.map(({ cause }) => cause.code)).toEqual(['REQUESTS_CUT']);
    expect(errors[0].message).toContain(
      'after 30 ms, so 1 connection and 1 request scope were cut',
    );
    expect(await cut).toBe('ECONNRESET');
    gate.open();
    await settle();
    expect(service.log).toEqual(['worker started', 'closed ann', 'worker stopped']);
    expect(service.logged).toEqual([]);
  });

  it('is not ready during the delay, but serves, however short the context’s limit', async () => {
    const service = createService({ timeoutPerShutdownPhase: 5000 });
    await service.serve(framework, { '/': service.name }, { shutdownDelay: '1h' });
    expect((await service.get('/ready')).status).toBe(200);
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => vi.useRealTimers());
    const closing = service.context.close();
    await settle();
    await vi.advanceTimersByTimeAsync(3_599_000);
    expect((await service.get('/ready')).status).toBe(503);
    expect((await service.get('/live')).status).toBe(200);
    expect((await service.get('/', 'ann')).text).toBe('ann');
    await vi.advanceTimersByTimeAsync(1000);
    await closing;
    expect(service.logged).toEqual([]);
  });

  it('stops and starts again with its context', async () => {
    const service = await createService().serve(framework, { '/': () => service.name() });
    const { context } = service;
    await context.stop();
    await expect(service.get('/')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
    expect((await context.getBean(Health).readiness()).status).toBe('DOWN');
    await context.start();
    service.url = context.getBean(HttpServer).url;
    expect((await service.get('/', 'ann')).text).toBe('ann');
    expect((await service.get('/ready')).status).toBe(200);
  });
});

describe('enableHttpServer', () => {
  async function start(options, properties = {}) {
    const context = new ApplicationContext({ environment: new Environment({ properties }) });
    onTestFinished(() => context.close());
    enableHttpServer(context, { server: () => createServer(), port: 0, ...options });
    await context.refresh();
    return context.getBean(HttpServer);
  }

  it('listens after a bean that was registered later has started, and closes before it stops', async () => {
    const [service, server] = [createService(), createServer()];
    enableHttpServer(service.context, { server: () => server, port: 0 });
    addWorker(service, () => `, listening: ${server.listening}`);
    await service.context.refresh();
    await service.context.close();
    expect(service.log).toEqual([
      'worker started, listening: false',
      'worker stopped, listening: false',
    ]);
  });

  it('gives `server` the beans of `inject`, and waits for its promise', async () => {
    const { context } = createService();
    const APP = token('App');
    context.registerBean(APP, { factory: () => (_request, response) => response.end('text') });
    const server = async (...args) => createServer(...args);
    enableHttpServer(context, { inject: () => [APP], server, port: 0 });
    await context.refresh();
    expect(await (await fetch(context.getBean(HttpServer).url)).text()).toBe('text');
  });

  it('reads `server.port`, and listens on loopback unless it is told otherwise', async () => {
    const { server, port, url } = await start({ port: undefined }, { 'server.port': '0' });
    expect(server.address()).toMatchObject({ address: '127.0.0.1', port });
    expect(url).toBe(`http://127.0.0.1:${port}`);
    expect(port).not.toBe(3000);
  });

  it('takes a second server under another name', async () => {
    const { context } = createService();
    for (const name of ['shop', 'admin']) {
      const server = () => createServer((_request, response) => response.end(name));
      enableHttpServer(context, { name, server, port: 0 });
    }
    await context.refresh();
    expect(await (await fetch(context.getBean('admin').url)).text()).toBe('admin');
    expect(await (await fetch(context.getBean('shop').url)).text()).toBe('shop');
  });

  it('closes an upgraded connection, and finishes a request that expected 100', async () => {
    const [service, gate] = [createService(), createGate()];
    const server = createServer();
    server.on('upgrade', (_request, socket) => socket.write('HTTP/1.1 101 Switching\r\n\r\n'));
    server.on('checkContinue', (_request, response) => gate.pass().then(() => response.end('ok')));
    const { socket } = await (await service.listen(server)).connect();
    socket.write('GET / HTTP/1.1\r\nHost: test\r\nConnection: upgrade\r\nUpgrade: chat\r\n\r\n');
    await once(socket, 'data');
    const answer = answerTo(service.begin('/', 'ann', { headers: { expect: '100-continue' } }));
    await gate.reached;
    const closing = service.context.close();
    await once(socket, 'close');
    gate.open();
    expect((await answer).text).toBe('ok');
    await closing;
  });

  it('under TLS, closes an idle connection and finishes a request in flight', async () => {
    const [service, gate] = [createService(), createGate()];
    // A shared key, so that no certificate is needed.
    const [psk, ciphers] = [Buffer.alloc(32, 1), 'PSK+HIGH'];
    const server = createSecureServer({ ciphers, pskCallback: () => psk }, (_request, response) =>
      gate.pass().then(() => response.end('late')),
    );
    const { url, port } = await service.listen(server);
    expect(url).toBe(`https://127.0.0.1:${port}`);
    const open = async () => {
      const pskCallback = () => ({ psk, identity: 'test' });
      const options = { ciphers, pskCallback, checkServerIdentity: () => undefined };
      const socket = connectSecurely(port, '127.0.0.1', options);
      await once(server, 'secureConnection');
      return socket;
    };
    const [idle, busy] = [await open(), await open()];
    busy.write(rawRequest('/', 'ann'));
    await gate.reached;
    const closing = service.context.close();
    await new Promise((resolve) => idle.on('error', resolve).on('close', resolve).resume());
    gate.open();
    expect(await text(busy)).toMatch(/^HTTP\/1.1 200[^]*connection: close[^]*late$/);
    await closing;
  });

  it('shows `validate()` a sound context as sound, and lists a missing bean or a faulty setting', async () => {
    const codes = async (options) => {
      const context = new ApplicationContext({ environment: new Environment({ properties: {} }) });
      enableHttpServer(context, { server: () => createServer(), ...options });
      return (await context.validate()).map(({ code }) => code);
    };
    expect(await codes({})).toEqual([]);
    expect(await codes({ inject: [token('App')] })).toEqual(['NO_SUCH_BEAN']);
    expect(await codes({ port: '${nowhere}' })).toEqual(['PLACEHOLDER_UNRESOLVED']);
    expect(await codes({ port: '${nowhere:eighty}' })).toEqual(['INVALID_ARGUMENT']);
    expect(await codes({ shutdownDelay: 'soon' })).toEqual(['INVALID_ARGUMENT']);
    expect(await codes({ port: '#{8000 + 80}' })).toEqual([]);
  });

  it('has no address before it listens', async () => {
    const { context } = createService();
    enableHttpServer(context, { server: () => createServer(), port: 0 });
    context.registerBean(token('Early'), { inject: [HttpServer], factory: ({ url }) => url });
    await expect(context.refresh()).rejects.toThrow(/no address before it listens/);
  });

  it.for([
    [{ prot: 80 }, /has no option 'prot'/],
    [{ server: undefined }, /'server' .* must be a function/],
    [{ server: (app) => createServer(app) }, /'server' .* has parameters.*List them in 'inject'/],
    [{ inject: 'app' }, /'inject' .* must be a list/],
    [{ server: () => () => {} }, /gave no server\. Give createServer\(app\) for Express/],
    [{ server: async () => undefined }, /gave no server/],
    [{ port: 65_536 }, /'port' .* from 0 to 65535, not '65536'/],
    [{ port: 1.5 }, /'port' .* not '1.5'/],
    [{ port: '${port:}' }, /'port' .* not ''/],
    [{ port: 'http' }, /'port' .* not 'http'/],
    [{ host: '${host:}' }, /'host' .* must be a name or an address/],
    [{ shutdownDelay: 'soon' }, /'shutdownDelay' .* is no duration/],
    [{ shutdownTimeout: -1 }, /'shutdownTimeout' .* 0 or more/],
  ])('refuses %o', async ([options, reason]) => {
    await expect(start(options)).rejects.toThrow(reason);
  });

  it('refuses a server that listens already, and closes it', async () => {
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    await expect(start({ server: () => server })).rejects.toThrow(/listens already/);
    expect(server.listening).toBe(false);
  });
});
