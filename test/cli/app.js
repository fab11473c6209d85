import { createReadStream } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import RouteManager, { Reply, RouteError } from 'one-track';

// As a connection pool would, this keeps the process alive.
setInterval(() => {}, 60_000);

const FIVE_MB = `${'x'.repeat(99)}\n`.repeat(50_000);
const STEERING = 'a\x1b]0;title\x07\x9b\u202e\rb';

export default new RouteManager()
  .GET('user', '/users/:id', ({ id }) => ({ id, tags: [1] }), { summary: 'One user' })
  .ALL('/echo', (_params, headers, body, { method, query }) => ({ method, headers, query, body }))
  .POST('/body', (_params, _headers, body) => body)
  .GET('/logs', () => {
    console.log('a log line');
    return 'result';
  })
  .GET('/wait/:ms', ({ ms }) => setTimeout(Number(ms)))
  .GET('/bytes', () => Uint8Array.of(255, 0))
  .GET('/moved', () => new Reply(undefined, { status: 302, headers: { location: '/users/7' } }))
  .GET('/big/text', () => FIVE_MB)
  .GET('/big/json', () => ({ text: FIVE_MB }))
  .GET('/big/stream', () => new Blob([FIVE_MB]))
  .GET('/big/failure', () => new Reply(FIVE_MB, { status: 400 }))
  .GET('/endless', async function* () {
    for (;;) yield FIVE_MB;
  })
  .GET('/missing-file', () => createReadStream(new URL('missing.txt', import.meta.url)))
  .GET('/breaks', async function* () {
    yield 'half';
    throw new Error('the disk went away');
  })
  .GET('/steering/text', () => STEERING)
  .GET('/steering/json', () => ({ [STEERING]: STEERING }))
  .GET('/steering/stream', () => new Blob([STEERING]))
  .GET('/steering/header', () => new Reply('b', { headers: { 'x-note': '\x9b' } }))
  .GET('/steering/error', () => Promise.reject(new RouteError(503, STEERING)));
