// The routes that the table in cases.js calls.
import { setTimeout as sleep } from 'node:timers/promises';
import RouteManager, { events, Reply, RouteError } from 'one-track';
import validate from 'one-track-validate';
import { z } from 'zod';

const echo = (params, headers, body, ctx) => ({
  method: ctx.method,
  params,
  query: ctx.query,
  token: headers.authorization,
  body,
});

const describeFile = async (file) => [file.name, file.type, await file.text()];

/** What the server has noticed, by the id that the client gave. */
const noticed = new Map();

export const router = new RouteManager()
  .ALL('/echo{/:id}', echo)
  .GET('/files/*path', ({ path }) => path)
  .on('order.placed', '/orders/:id', echo)
  .GET(
    '/search',
    validate({
      query: {
        tag: z.array(z.string()),
        since: z.coerce.date().optional(),
        where: z.object({ min: z.coerce.number() }).optional(),
      },
    }),
    (_params, _headers, _body, { query }) => query,
  )
  .POST(
    '/users',
    validate({ body: z.object({ age: z.number().optional() }) }),
    (_params, _headers, body) =>
      new Reply(
        { ...body, at: new Date(0), secret: undefined },
        { status: 201, headers: { location: '/users/1' } },
      ),
  )
  .POST('/same', (_params, _headers, body) => body)
  .DELETE('/users/:id', () => {})
  .PUT('/accepted', () => new Reply(undefined, { status: 202 }))
  .GET(
    '/page',
    () => new Reply('<p>é</p>', { headers: { 'content-type': 'text/html; charset=utf-8' } }),
  )
  .GET('/image', () => new Blob([Uint8Array.of(0, 255)], { type: 'image/png' }))
  .GET(
    '/download',
    () =>
      new Reply(new Blob(['{ "a": 1 }'], { type: 'application/json' }), {
        headers: { 'content-disposition': 'attachment' },
      }),
  )
  .POST(
    '/upload',
    validate({
      body: { cover: z.file(), pages: z.array(z.file()), about: z.object({ title: z.string() }) },
    }),
    async (_params, _headers, { cover, pages, about }) => ({
      about,
      cover: await describeFile(cover),
      pages: await Promise.all(pages.map(describeFile)),
    }),
  )
  .GET('/busy', () => {
    throw new RouteError(429, 'Slow down', {
      details: { limit: 5 },
      headers: { 'retry-after': 3 },
    });
  })
  .GET('/gone', () => new Reply({ reason: 'deleted' }, { status: 410 }))
  .GET('/unchanged', () => new Reply(undefined, { status: 304, headers: { etag: '"1"' } }))
  .GET('/tagged', (_params, _headers, _body, ctx) => {
    ctx.set('x-request-id', '7');
    return 1;
  })
  .GET('/crash', () => {
    throw new Error('The password is hunter2');
  })
  .GET('/wait/:id', async ({ id }, _headers, _body, { signal }) => {
    noticed.set(id, 'waiting');
    await sleep(60_000, undefined, { signal, ref: false }).catch(() => noticed.set(id, 'aborted'));
  })
  .GET('/countdown', () => {
    async function* countdown() {
      yield { event: 'tick', id: 1, data: { left: 1, at: new Date(0) } };
      yield 'two\nlines';
      yield { data: 0 };
    }
    return events(countdown());
  })
  .GET('/ticks/:id', ({ id }) => {
    async function* ticks() {
      try {
        for (let count = 0; ; count++) {
          yield { data: count };
          await sleep(10);
        }
      } finally {
        noticed.set(id, 'closed');
      }
    }
    return events(ticks());
  })
  .GET('/noticed/:id', ({ id }) => ({ state: noticed.get(id) }));
