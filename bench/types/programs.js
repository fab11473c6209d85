// The programs whose type check is measured. Every route validates a path parameter, the query and
// a body with schemas of its own, and its handler reads all three.

const ROUTES_PER_ROUTER = 20;

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

const schemasOf = (n) => ({
  params: 'z.object({ id: z.coerce.number() })',
  query: `z.object({ page${n}: z.string().optional() })`,
  body: `z.object({ name${n}: z.string(), age: z.number(), tags: z.array(z.string()) })`,
});

const ONE_TRACK = {
  imports: `import RouteManager, { type CallArgs } from 'one-track';
import validate from 'one-track-validate';`,
  clientImport: "import createClient from 'one-track-client';",
  router: 'new RouteManager<CallArgs>()',
  route(n, { params, query, body }) {
    return `.POST('/items${n}/:id', validate({ params: ${params}, query: ${query}, body: ${body} }),
  (params, _headers, body, ctx) => ({ id: params.id, name: body.name${n}, page: ctx.query.page${n} }))`;
  },
  mount: (group) => `.use('/group${group}', group${group})`,
  client: "createClient<typeof app>('http://localhost')",
  call: (group, n) =>
    `(await api.POST('/group${group}/items${n}/:id', { params: { id: 1 }, query: {}, body: { name${n}: 'a', age: 1, tags: [] } }))`,
};

const HONO = {
  imports: `import { zValidator } from '@hono/zod-validator';
import { Hono } from 'hono';`,
  clientImport: "import { hc, parseResponse } from 'hono/client';",
  router: 'new Hono()',
  route(n, { params, query, body }) {
    return `.post('/items${n}/:id', zValidator('param', ${params}), zValidator('query', ${query}), zValidator('json', ${body}),
  (c) => c.json({ id: c.req.valid('param').id, name: c.req.valid('json').name${n}, page: c.req.valid('query').page${n} }))`;
  },
  mount: (group) => `.route('/group${group}', group${group})`,
  client: "hc<typeof app>('http://localhost')",
  call: (group, n) =>
    `(await parseResponse(api.group${group}.items${n}[':id'].$post({ param: { id: '1' }, query: {}, json: { name${n}: 'a', age: 1, tags: [] } })))`,
};

/** How each library writes the same program. */
export const LIBRARIES = { 'one-track': ONE_TRACK, Hono: HONO };

/** One router, with each route added in a statement of its own. */
export function statements(library, routes) {
  return `${library.imports}
import { z } from 'zod';
const app = ${library.router};
${lines(routes, (n) => `app${library.route(n, schemasOf(n))};`)}`;
}

/** Chained routers mounted in one app, and a client call for each route. */
export function chainedWithClient(library, routes) {
  const groups = routes / ROUTES_PER_ROUTER;
  const chain = (group) =>
    lines(ROUTES_PER_ROUTER, (index) => {
      const n = group * ROUTES_PER_ROUTER + index;
      return library.route(n, schemasOf(n));
    });
  const call = (n) => library.call(Math.floor(n / ROUTES_PER_ROUTER), n);
  // The last line fails to compile if the client's results are `any`, which would be cheap to check.
  return `${library.imports}
${library.clientImport}
import { z } from 'zod';
${lines(groups, (group) => `const group${group} = ${library.router}\n${chain(group)};`)}
const app = ${library.router}\n${lines(groups, library.mount)};
const api = ${library.client};
${lines(routes, (n) => `${call(n)}.name.toUpperCase();`)}
// @ts-expect-error
${call(routes - 1)}.nmae;`;
}
