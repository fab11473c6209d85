import { once } from 'node:events';
import { request } from 'node:http';
import { PassThrough } from 'node:stream';
import { json } from 'node:stream/consumers';
import { getRequestListener } from '@hono/node-server';
import RouteManager from 'one-track';
import { expect, test } from 'vitest';
import { listen, send } from '../../../test/support/http.js';
import { toFetch } from './to-fetch.js';

const serve = (router) => listen(getRequestListener(toFetch(router, { bodyLimit: 1000 })));
const echo = new RouteManager().POST('/', (_params, _headers, body) => body);

test.each([
  ['with Content-Length', { 'content-length': '1000000' }, 1],
  ['without Content-Length', {}, 2000],
])('a client %s gets its 413 before it has finished sending', async (_name, headers, size) => {
  const origin = await serve(echo);
  const outgoing = request(origin, { method: 'POST', headers }).on('error', () => {});
  outgoing.write(Buffer.alloc(size));
  const [response] = await once(outgoing, 'response');
  expect(await json(response)).toEqual({
    code: 413,
    message: 'The body is larger than 1000 bytes',
  });
  outgoing.destroy();
  expect((await send(origin, '/', { method: 'POST', body: 'next' })).text).toBe('next');
});

test('a file is uploaded, and sent back with its type', async () => {
  const router = new RouteManager().POST('/', (_params, _headers, { file }) => file);
  const body = new FormData();
  body.append('file', new File(['a,é'], 'rows.csv', { type: 'text/csv' }));
  const response = await fetch(await serve(router), { method: 'POST', body });
  expect([response.headers.get('content-type'), await response.text()]).toEqual([
    'text/csv',
    'a,é',
  ]);
});

test('a stream arrives piece by piece, and is closed when the client leaves', async () => {
  const events = new PassThrough();
  const outgoing = request(await serve(new RouteManager().GET('/', () => events))).end();
  const [response] = await once(outgoing, 'response');
  events.write('first');
  expect(String(await once(response, 'data'))).toBe('first');
  response.destroy();
  await expect.poll(() => events.destroyed, { timeout: 10_000 }).toBe(true);
});
