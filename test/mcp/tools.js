import { once } from 'node:events';
import RouteManager, { events, Reply, RouteError } from 'one-track';
import validate from 'one-track-validate';
import { z } from 'zod';

const tool = true;
const PNG = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0);
const typed = (body, type) => new Reply(body, { headers: { 'content-type': type } });

/** What has happened to the slow tools, by the id that each call gave. */
const states = new Map();
const signals = [];

async function wait({ id }, _headers, _body, { signal }) {
  states.set(id, 'running');
  await once(signal, 'abort');
  states.set(id, 'aborted');
}

/** It ends only if the signal is aborted and the stream is closed too. */
async function* quiet(id, signal) {
  try {
    states.set(id, 'running');
    yield String(await once(signal, 'abort'));
  } finally {
    states.set(id, 'aborted');
  }
}

export default new RouteManager()
  .POST(
    'placeOrder',
    '/orders',
    validate({ body: { product: z.enum(['tea', 'cake']), quantity: z.int().default(1) } }),
    (_params, _headers, order) => new Reply(order, { status: 201 }),
    { tool, summary: 'Place an order', description: 'It is shipped the next day.' },
  )
  .GET('user', '/users/:id', ({ id }) => ({ id }), { tool })
  .GET('admin', '/users/admin', () => 'the secret')
  .GET('file', '/files/*path', ({ path }) => ({ path }), { tool })
  .GET('/files/private/key', () => 'the secret')
  .DELETE(
    'purge',
    '/everything',
    (_params, headers) => {
      if (headers.authorization !== 'Bearer demo') throw new RouteError(401, 'Sign in first');
    },
    { tool },
  )
  .POST(
    'upload',
    '/upload',
    validate({ body: { note: z.file() } }),
    async (_params, _headers, { note }) => `${note.type}: ${await note.text()}`,
    { tool },
  )
  .GET(
    'logs',
    '/logs',
    () => {
      console.log('a log line');
      process.stdout.write('half a line');
      return 'logged';
    },
    { tool },
  )
  .GET(
    'count',
    '/count',
    async (_params, _headers, _body, ctx) => {
      ctx.mcp.progress(1, 2, 'One');
      await once(ctx.signal, 'abort');
    },
    { tool },
  )
  .GET('array', '/array', () => [1, 2], { tool })
  .GET('text', '/text', () => 'Zoë', { tool })
  .GET('empty', '/empty', () => {}, { tool })
  .GET('image', '/image', () => typed(PNG, 'image/png'), { tool })
  .GET('pdf', '/pdf', () => typed(new Blob([PNG]), 'application/pdf'), { tool })
  .GET('response', '/response', () => Response.json({ a: 1 }), { tool })
  .GET('teapot', '/teapot', () => new Reply('No coffee', { status: 418 }), { tool })
  .GET('huge', '/huge', () => 'x'.repeat(4 * 2 ** 20), { tool })
  .GET('fails', '/fails', () => Promise.reject(new Error('the password is 123')), { tool })
  .GET('wait', '/wait/:id', wait, { tool })
  .GET('stream', '/stream/:id', ({ id }, _headers, _body, ctx) => events(quiet(id, ctx.signal)), {
    tool,
  })
  .GET('state', '/state/:id', ({ id }) => states.get(id) ?? 'none', { tool })
  .GET(
    'signals',
    '/signals',
    (_params, _headers, _body, { signal }) => {
      signals.push(signal);
      return { aborted: signals.some(({ aborted }) => aborted) };
    },
    { tool },
  );
