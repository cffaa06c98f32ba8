import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, it } from 'vitest';
import { FRAMEWORKS, startService } from './start-service.js';

describe.for(FRAMEWORKS)('on %s, SIGTERM with a request in flight', (framework) => {
  async function terminateInMidRequest(options) {
    const service = await startService(framework, options);
    const idle = connect(service.port, '127.0.0.1').on('error', () => {});
    await once(idle, 'connect');
    const url = `http://127.0.0.1:${service.port}`;
    const answer = fetch(`${url}/slow`).then(
      (response) => response.text(),
      () => 'cut',
    );
    await once(service.child, 'message');
    service.child.kill('SIGTERM');
    await once(idle.resume(), 'close');
    return { service, url, answer };
  }

  it('answers it, takes no other, and then disposes and exits', async () => {
    const { service, url, answer } = await terminateInMidRequest();
    await expect(fetch(`${url}/quick`)).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } });
    service.child.kill('SIGUSR2');
    expect(await answer).toBe('500!');
    expect(await service.ended).toEqual([143, null]);
    expect(service.events).toEqual(['in flight', 'disposed with 0 open']);
    expect(service.errors).toBe('');
  });

  it('cuts it at the time limit, says so, disposes, and exits with 1', async () => {
    const { service, answer } = await terminateInMidRequest({ shutdownTimeout: 100 });
    expect(await answer).toBe('cut');
    expect(await service.ended).toEqual([1, null]);
    expect(service.events).toEqual(['in flight', 'disposed with 0 open']);
    expect(service.errors).toContain('1 connection and 1 request scope were cut');
  });
});
