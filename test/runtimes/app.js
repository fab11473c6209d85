// A worker-style module: Bun, Deno and workerd all serve its default export.
import RouteManager, { events } from 'one-track';
import createClient from 'one-track-client';
import toFetch from 'one-track-fetch';
import validate from 'one-track-validate';
import { z } from 'zod';

async function* ticks() {
  yield { data: { n: 1 } };
}

const router = new RouteManager()
  .POST(
    '/users/:id',
    validate({ params: { id: z.coerce.number() }, body: z.object({ name: z.string() }) }),
    (params, _headers, body) => ({ ...params, ...body }),
  )
  .POST('/upload', (_params, _headers, { file }) => file)
  .GET('/events', () => events(ticks()))
  .GET('/client', () =>
    createClient(router).POST('/users/:id', { params: { id: 8 }, body: { name: 'b' } }),
  )
  .GET('/env', (_params, _headers, _body, { env, executionCtx }) => [
    env.GREETING,
    typeof executionCtx.waitUntil,
  ]);

export default { fetch: toFetch(router, { cors: { origin: '*' } }) };
