import RouteManager, {
  type AnyRouteManager,
  type CallArgs,
  events,
  Provide,
  Reply,
  RouteError,
  Send,
} from 'one-track';
import createClient, { type Client, type ReceivedEvent } from 'one-track-client';
import toFetch from 'one-track-fetch';
import type { Queue } from 'one-track-jobs';
import type { Client as NatsClient } from 'one-track-nats';
import validate from 'one-track-validate';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';

interface Row {
  slug: string;
  at: Date;
  note: string | undefined;
}
type Delivered = { slug: string; at: string; note?: string | undefined };
declare function find(slug: string): Promise<Row>;
declare function changes(): AsyncIterable<
  { event: 'saved'; data: Row } | { event: 'count'; data: number }
>;
declare function words(): AsyncIterable<string>;

const articles = new RouteManager<CallArgs>()
  .use(Provide(() => ({ user: 'ann' })))
  .GET(
    '/',
    validate({
      query: { tag: z.array(z.string()).optional(), page: z.coerce.number().default(1) },
    }),
    () => Array.of(1),
  )
  .GET(
    'read',
    '/:slug',
    Send(({ slug }) => [slug], find),
  )
  .PUT(
    '/:slug',
    validate({
      headers: { 'if-match': z.string() },
      body: z.object({ title: z.string(), cover: z.file().optional() }),
      200: z.object({ slug: z.string() }),
    }),
    Send(({ slug }) => [slug], find),
  )
  .POST('/', async () => new Reply(await find('a'), { status: 201 }))
  .DELETE('/:id', validate({ params: { id: z.coerce.number() } }), () => {});

const app = new RouteManager<CallArgs>()
  .use('/articles', articles)
  .scope('/teams/:team', (team) => team.GET('/files{/*path}', () => new Blob([])))
  .GET('/search', validate({ query: { q: z.string() } }), (_params, _headers, _body, { query }) =>
    query.q ? { hits: 1 } : query.q === '' ? new RouteError(400) : new Reply('no', { status: 404 }),
  )
  .GET('/changes', () => events(changes()))
  .GET('/words', () => events(words()))
  .ALL('/ping', () => 'pong' as const)
  .on('order.placed', '/orders', validate({ body: { id: z.number() } }), () => true);

const api = createClient<typeof app>('https://example.com');
const params = { slug: 'a' };

// Results are typed as JSON delivers them, and a 2xx schema is the contract.
expectTypeOf(await api.GET('/articles/:slug', { params })).toEqualTypeOf<Delivered>();
expectTypeOf(await api.POST('/articles')).toEqualTypeOf<Delivered>();
expectTypeOf(await api.PUT('/articles/:slug', { params, body: { title: 'b' } })).toEqualTypeOf<{
  slug: string;
}>();
expectTypeOf(await api.DELETE('/articles/:id', { params: { id: 1 } })).toBeUndefined();
expectTypeOf(await api.HEAD('/articles')).toBeUndefined();
expectTypeOf(await api.GET('/search', { query: { q: 'a' } })).toEqualTypeOf<{ hits: number }>();
expectTypeOf(await api.PATCH('/ping')).toEqualTypeOf<'pong'>();
expectTypeOf(await api.on('get', '/articles')).toEqualTypeOf<number[]>();
expectTypeOf(await api.on('order.placed', '/orders', { body: { id: 1 } })).toExtend<boolean>();
expectTypeOf(await api.GET('/teams/:team/files{/*path}', { params: { team: 1 } })).toEqualTypeOf<
  Blob | string
>();
expectTypeOf(await api.GET('/words')).toEqualTypeOf<
  AsyncIterable<ReceivedEvent<unknown, 'message'>>
>();
for await (const { event, data } of await api.GET('/changes')) {
  if (event === 'saved') expectTypeOf(data).toEqualTypeOf<Delivered>();
  else expectTypeOf(data).toBeNumber();
}

// What a request may hold.
api.GET('/articles', { query: { tag: ['a'], page: 2 }, signal: AbortSignal.timeout(1) });
api.GET('/articles', { query: {}, headers: new Headers() });
api.GET('/teams/:team/files{/*path}', {
  params: { team: 'a', path: ['b', 'c'] },
  query: { any: 1 },
});
api.PUT('/articles/:slug', {
  params,
  headers: { 'if-match': '1', other: 2 },
  body: { title: 'b', cover: new File([], 'a') },
});
createClient('/', { fetch, headers: async () => ({ authorization: undefined }) });
createClient('/', { fetch: toFetch(app), headers: new Headers() });

// A router as the target is inferred, with the routes of clones, merges and prefixes.
expectTypeOf(createClient(app)).toEqualTypeOf<Client<typeof app>>();
createClient(new RouteManager(app).GET('/new', () => 1)).GET('/articles');
createClient(new RouteManager(articles, app)).GET('/:slug', { params });
createClient(new RouteManager(app, { prefix: '/v1' })).GET('/v1/ping');
createClient(new RouteManager().GET('/a', () => 1).prefix('/v2')).GET('/v2/a');

// A method keeps its types apart from its client.
const { GET } = api;
expectTypeOf(await GET('/articles')).toEqualTypeOf<number[]>();
expectTypeOf(await { read: GET }.read('/articles')).toEqualTypeOf<number[]>();
// @ts-expect-error the params are missing
GET('/articles/:slug');

// A NATS client also has enqueue, and a queue has nothing else.
declare const nats: NatsClient;
const service = createClient<typeof app>(nats);
expectTypeOf(await service.GET('/articles')).toEqualTypeOf<number[]>();
expectTypeOf(
  await service.enqueue('order.placed', '/orders', { body: { id: 1 } }, { id: 'a', delay: 1 }),
).toEqualTypeOf<{ id: string; duplicate: boolean }>();
expectTypeOf(api).not.toHaveProperty('enqueue');
declare const queue: Queue;
const jobs = createClient<typeof app>(queue);
jobs.enqueue('order.placed', '/orders', { body: { id: 1 } }, { db: { query() {} } });
// @ts-expect-error the id is a number
jobs.enqueue('order.placed', '/orders', { body: { id: '1' } });
expectTypeOf(jobs).not.toHaveProperty('GET');

// Without routes in the type, any request is allowed.
declare const anyPath: string;
expectTypeOf(await createClient('/').GET('/anything', { query: { a: 1 } })).toBeAny();
createClient(nats).enqueue(anyPath, anyPath, { params: { a: 1 }, body: 1 });
createClient(new RouteManager()).POST('/:id', { params: { id: 1 } });
createClient<AnyRouteManager>(app).on(anyPath, `/articles/${anyPath}`);
createClient(JSON.parse('0') as AnyRouteManager).GET(anyPath);

// Each mistake is an error where it was made.
// @ts-expect-error there is no such path
api.GET('/article');
// @ts-expect-error the path has no such method
api.PATCH('/articles');
// @ts-expect-error the params are missing
api.GET('/articles/:slug');
api.GET('/articles/:slug', {
  // @ts-expect-error the parameter is misspelt
  params: { slgu: 'a' },
});
api.DELETE('/articles/:id', {
  // @ts-expect-error the schema wants a number
  params: { id: 'a' },
});
// @ts-expect-error the query is required
api.GET('/search', {});
api.GET('/articles', {
  // @ts-expect-error the query has no such field
  query: { tags: [] },
});
api.PUT('/articles/:slug', {
  params,
  // @ts-expect-error the title is a string
  body: { title: 1 },
});
// @ts-expect-error the result has no such field
(await api.POST('/articles')).nmae;
service.enqueue('order.placed', '/orders', {
  // @ts-expect-error a job is checked like a call
  body: { id: '1' },
});
