import { once } from 'node:events';
import { Agent } from 'node:http';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { frameworks } from './support/frameworks.js';
import { answerTo, createGate, createService, eventually } from './support/service.js';
import { rawRequest, settle } from './support/service.js';

describe.for(Object.keys(frameworks))('on %s, the request scope', (framework) => {
  it('is each request’s own, and closes once', async () => {
    const service = createService();
    const users = Array.from({ length: 20 }, (_, index) => `user${index}`);
    await service.serve(framework, { '/': () => setTimeout(5).then(service.name) });
    const answers = await Promise.all(users.map((user) => service.get('/', user)));
    expect(answers.map(({ text }) => text)).toEqual(users);
    await service.context.close();
    expect(service.log.sort()).toEqual(users.map((user) => `closed ${user}`).sort());
    expect(service.logged).toEqual([]);
  });

  it('is new for each request of a kept connection, and closes while that stays open', async () => {
    const service = await createService().serve(framework, { '/': () => service.name() });
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    onTestFinished(() => agent.destroy());
    let connections = 0;
    service.server.on('connection', () => connections++);
    for (const user of ['ann', 'bob', 'cat']) {
      expect((await service.get('/', user, { agent })).text).toBe(user);
      await eventually(() => expect(service.log.at(-1)).toBe(`closed ${user}`));
    }
    expect(connections).toBe(1);
  });

  it('lasts through uploads that arrive in pieces, side by side', async () => {
    const service = await createService().serve(framework, {
      '/': async ({ text }) => `${(await text()).length} from ${service.name()}`,
    });
    const uploads = ['ann', 'bob'].map((user) => service.begin('/', user, { method: 'POST' }));
    const answers = Promise.all(uploads.map(answerTo));
    for (let piece = 0; piece < 5; piece++) {
      for (const upload of uploads) upload.write('x'.repeat(200_000));
      await setTimeout(2);
    }
    for (const upload of uploads) upload.end();
    expect((await answers).map(({ text }) => text)).toEqual([
      '1000000 from ann',
      '1000000 from bob',
    ]);
  });

  it('lasts through a streamed reply that has to wait for its reader', async () => {
    const service = createService();
    async function* lines() {
      for (let line = 0; line < 40; line++) yield `${service.name()}${' '.repeat(300_000)}\n`;
      await setImmediate();
      service.log.push(`streamed to ${service.name()}`);
    }
    await service.serve(framework, { '/': lines });
    const answers = await Promise.all([service.get('/', 'ann'), service.get('/', 'bob')]);
    expect(answers.map(({ text }) => text.replace(/\s+/g, ''))).toEqual([
      'ann'.repeat(40),
      'bob'.repeat(40),
    ]);
    await service.context.close();
    const ofAnn = service.log.filter((it) => it.endsWith('ann'));
    expect(ofAnn).toEqual(['streamed to ann', 'closed ann']);
  });

  it('lasts through an async error handler', async () => {
    const service = await createService().serve(framework, {
      '/': () => Promise.reject(new Error('No.')),
    });
    expect(await service.get('/', 'ann')).toMatchObject({ status: 500, text: 'ann: No.' });
    await eventually(() => expect(service.log).toEqual(['ann failed', 'closed ann']));
  });

  it('closes after a request that has no route, and after HEAD', async () => {
    const service = await createService().serve(framework, { '/': () => 'text' });
    expect((await service.get('/nowhere', 'ann')).status).toBe(404);
    expect((await service.get('/', 'bob', { method: 'HEAD' })).status).toBe(200);
    await eventually(() => expect(service.log.sort()).toEqual(['closed ann', 'closed bob']));
  });

  it('waits for an async `prepare`', async () => {
    const service = createService();
    const prepare = (scope, name) => setTimeout(5).then(() => service.prepare(scope, name));
    await service.serve(framework, { '/': service.name }, { prepare });
    expect((await service.get('/', 'ann')).text).toBe('ann');
  });

  it.for(['throws', 'rejects'])('fails the request, and closes, if `prepare` %s', async (how) => {
    const service = createService();
    const prepare = (scope, name) => {
      service.prepare(scope, name);
      if (how === 'rejects') return Promise.reject(new Error('Who?'));
      throw new Error('Who?');
    };
    const onError = (error) => error.message;
    await service.serve(framework, { '/': () => 'served' }, { prepare, onError });
    expect(await service.get('/', 'ann')).toMatchObject({ status: 500, text: 'Who?' });
    await eventually(() => expect(service.log).toEqual(['closed ann']));
  });

  it('logs a disposer that fails, and goes on serving', async () => {
    const service = await createService().serve(framework, { '/': () => service.name() });
    expect((await service.get('/', 'faulty')).status).toBe(200);
    await eventually(() =>
      expect(service.logged).toEqual([expect.stringMatching(/failed to close[^]*not let go/)]),
    );
    expect((await service.get('/', 'ann')).text).toBe('ann');
  });

  describe('of a client that hangs up', () => {
    async function hangUpAt(gate, sent) {
      const response = await gate.reached;
      sent.destroy();
      await once(response, 'close');
      await settle();
    }

    it('stays open under the handler, and then closes', async () => {
      const gate = createGate();
      const service = await createService().serve(framework, {
        '/': async ({ response }) => {
          await gate.pass(response);
          service.log.push(`served ${service.name()}`);
          return 'late';
        },
      });
      await hangUpAt(gate, service.begin('/', 'ann').end());
      expect(service.log).toEqual([]);
      gate.open();
      await eventually(() => expect(service.log).toEqual(['served ann', 'closed ann']));
    });

    it('stays open for the error handler that follows', async () => {
      const gate = createGate();
      const service = await createService().serve(framework, {
        '/': ({ response }) => gate.pass(response).then(() => Promise.reject(new Error('No.'))),
      });
      await hangUpAt(gate, service.begin('/', 'ann').end());
      gate.open();
      await eventually(() => expect(service.log).toEqual(['ann failed', 'closed ann']));
    });

    it('in mid-upload lasts through the parser’s error', async () => {
      const service = await createService().serve(framework, { '/': ({ text }) => text() });
      const upload = service.begin('/', 'ann', { method: 'POST' });
      upload.write('the first half');
      await once(service.server, 'request');
      await settle();
      upload.destroy();
      await eventually(() => expect(service.log).toEqual(['ann failed', 'closed ann']));
    });

    it('in mid-stream closes, after the listeners of `close`', async () => {
      const service = await createService().serve(framework, {
        async *'/'({ response }) {
          response.on('close', () => service.log.push(`${service.name()} left`));
          yield 'first';
          await new Promise(() => {});
        },
      });
      const sent = service.begin('/', 'ann').end();
      await once((await once(sent, 'response'))[0], 'data');
      sent.destroy();
      await eventually(() => expect(service.log).toEqual(['ann left', 'closed ann']));
    });

    it('closes for pipelined requests whose turn never came', async () => {
      const gate = createGate();
      const service = await createService().serve(framework, {
        '/slow': () => gate.pass().then(service.name),
        '/': () => 'quick',
      });
      const { socket, peer } = await service.connect();
      const users = Array.from({ length: 15 }, (_, index) => `user${index}`);
      socket.write(rawRequest('/slow', 'ann') + users.map((it) => rawRequest('/', it)).join(''));
      await gate.reached;
      await settle();
      socket.destroy();
      await once(peer, 'close');
      await eventually(() => expect(service.log).toHaveLength(15));
      expect(service.log).not.toContain('closed ann');
      gate.open();
      await service.context.close();
      expect(service.log).toHaveLength(16);
    });
  });
});
