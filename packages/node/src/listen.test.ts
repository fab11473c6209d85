import { once } from 'node:events';
import { get } from 'node:http';
import RouteManager, { events } from 'one-track';
import { describe, expect, onTestFinished, test } from 'vitest';
import { listen } from './index.js';

/** A server whose route /held waits for `release`. */
async function serving(options = {}) {
  const gate = new EventTarget();
  const log: string[] = [];
  const router = new RouteManager()
    .POST('/echo', (_params, _headers, body) => body)
    .GET('/held', async (_params, _headers, _body, { signal }) => {
      signal.addEventListener('abort', () => gate.dispatchEvent(new Event('aborted')));
      gate.dispatchEvent(new Event('started'));
      await once(gate, 'release');
      log.push('handled');
      return 'finished';
    })
    .GET('/events', (_params, _headers, _body, { signal }) =>
      events(
        (async function* () {
          yield 'tick';
          await once(signal, 'abort');
        })(),
      ),
    );
  const listening = await listen(router, { port: 0, ...options });
  onTestFinished(async () => void (await listening.stop({ timeout: 0 })));
  return { ...listening, gate, log, release: () => gate.dispatchEvent(new Event('release')) };
}

describe('listen', () => {
  test.each([undefined, ''])('listens on loopback if the host is %j', async (host) => {
    const { url, server } = await serving({ host });
    const { address, port } = server.address();
    expect([address, url]).toEqual(['127.0.0.1', `http://127.0.0.1:${port}`]);
  });

  test('takes the options of toNode', async () => {
    const { url } = await serving({ bodyLimit: 3, cors: { origin: '*' } });
    const post = (body) => fetch(`${url}/echo`, { method: 'POST', body });
    expect((await post('abc')).headers.get('access-control-allow-origin')).toBe('*');
    expect((await post('abcd')).status).toBe(413);
  });

  test('rejects a port that is in use, and wrong arguments', async () => {
    const { server, stop } = await serving();
    await expect(serving({ port: server.address().port })).rejects.toMatchObject({
      code: 'EADDRINUSE',
    });
    await expect(serving({ prot: 1 })).rejects.toThrow('listen has no option "prot"; it has port');
    await expect(serving({ port: '80' })).rejects.toThrow('port must be an integer');
    await expect(serving({ bodyLimit: '1mb' })).rejects.toThrow('bodyLimit must be');
    await expect(stop({ timeout: -1 })).rejects.toThrow('timeout must be');
  });

  test('finishes a running request, and ends an event stream, when it stops', async () => {
    const { url, stop, gate, release } = await serving();
    const stream = await fetch(`${url}/events`);
    const held = fetch(`${url}/held`);
    await once(gate, 'started');
    const stopped = stop({ timeout: Infinity });
    expect(await stream.text()).toBe('data: tick\n\n');
    await expect(fetch(url)).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } });
    release();
    expect(await (await held).text()).toBe('finished');
    expect([await stopped, await stop()]).toEqual([{ unfinished: [] }, { unfinished: [] }]);
  });

  test('waits for a handler whose client has left', async () => {
    const { url, server, stop, gate, log, release } = await serving();
    const request = get(`${url}/held`).on('error', () => {});
    await once(gate, 'started');
    request.destroy();
    await once(gate, 'aborted');
    const stopped = stop().then(() => log.push('stopped'));
    await once(server, 'close');
    await new Promise(setImmediate);
    release();
    await stopped;
    expect(log).toEqual(['handled', 'stopped']);
  });

  test('cuts off and names a request that outlasts the time limit', async () => {
    const { url, stop, gate } = await serving();
    const failed = once(get(`${url}/held?a=1`), 'error');
    await once(gate, 'started');
    const aborted = once(gate, 'aborted');
    expect(await stop({ timeout: 10 })).toEqual({ unfinished: ['GET /held?a=1'] });
    expect((await failed)[0].code).toBe('ECONNRESET');
    await aborted;
  });
});
