// Each app serves GitHub's table and one validated POST, set up as its own documentation advises.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { z } from 'zod';
import { TABLES } from '../support/tables.js';
import { importOurs, object, onFetchServer, onKoa, ourServers } from './servers.js';

/** The route that validates a path parameter and a JSON body of three fields. */
export const VALIDATED = '/shops/:shop/orders';

/** What every route responds. */
export const result = () => ({ id: 1_296_269, name: 'example', private: false });

const Params = z.object({ shop: z.string().min(1) });
const Body = z.object({
  product: z.string().min(1),
  quantity: z.number().int().min(1),
  gift: z.boolean(),
});

async function ourRouter(options) {
  const { RouteManager } = await importOurs('one-track');
  const { validate } = await importOurs('one-track-validate');
  const router = new RouteManager(options);
  for (const { method, path } of TABLES.github) router.on(method, path, result);
  return router.POST(VALIDATED, validate({ params: Params, body: Body }), result);
}

// With JSON Schemas for the request, and for the response, which Fastify serialises faster by.
async function onFastify(addHooks) {
  const { default: fastify } = await import('fastify');
  const name = { type: 'string', minLength: 1 };
  const response = {
    200: object({
      id: { type: 'integer' },
      name: { type: 'string' },
      private: { type: 'boolean' },
    }),
  };
  const app = fastify();
  addHooks?.(app);
  for (const { method, path } of TABLES.github)
    app.route({ method, url: path, schema: { response }, handler: result });
  const body = object({
    product: name,
    quantity: { type: 'integer', minimum: 1 },
    gift: { type: 'boolean' },
  });
  app.post(VALIDATED, { schema: { params: object({ shop: name }), body, response } }, result);
  await app.ready();
  return app.server;
}

const isValidated = (path) => path.startsWith('/shops/');

function koaHandler(ctx, params) {
  if (params && !(Params.safeParse(params).success && Body.safeParse(ctx.request.body).success))
    ctx.status = 400;
  else ctx.body = result();
}

/** For each name, a function that makes a server which is not listening yet. */
export const APPS = {
  ...ourServers(ourRouter),

  Fastify: onFastify,

  async Hono() {
    const { Hono } = await import('hono');
    const { zValidator } = await import('@hono/zod-validator');
    const app = new Hono();
    const handler = (c) => c.json(result());
    for (const { method, path } of TABLES.github) app.on(method, path, handler);
    app.post(VALIDATED, zValidator('param', Params), zValidator('json', Body), handler);
    return onFetchServer(app.fetch);
  },

  'Koa, no router': () =>
    onKoa((ctx) => koaHandler(ctx, isValidated(ctx.path) && { shop: ctx.path.slice(7, -7) })),

  async '@koa/router'() {
    const { default: Router } = await import('@koa/router');
    const router = new Router();
    for (const { method, path } of TABLES.github)
      router.register(path, [method], (ctx) => koaHandler(ctx));
    return onKoa(router.post(VALIDATED, (ctx) => koaHandler(ctx, ctx.params)).routes());
  },

  // The floor for all of the above.
  'node:http, no router': () =>
    createServer((req, res) => {
      const send = (status) => {
        const json = JSON.stringify(result());
        res
          .writeHead(status, {
            'content-type': 'application/json; charset=utf-8',
            'content-length': json.length,
          })
          .end(json);
      };
      if (!isValidated(req.url)) return send(200);
      let text = '';
      req.on('data', (chunk) => {
        text += chunk;
      });
      req.on('end', () => {
        const isValid =
          Params.safeParse({ shop: req.url.slice(7, -7) }).success &&
          Body.safeParse(JSON.parse(text)).success;
        send(isValid ? 200 : 400);
      });
    }),
};

const statuses = [];
const count = (status) => {
  statuses[status] = (statuses[status] ?? 0) + 1;
};

/** The same apps with two hooks: one sets a request id, and one counts the status that was sent. */
export const HOOKED_APPS = {
  'one-track-node': ourServers(() =>
    ourRouter({
      onRequest(ctx) {
        ctx.set('x-request-id', randomUUID());
        ctx.onEnd(({ status }) => count(status));
      },
    }),
  )['one-track-node'],

  Fastify: () =>
    onFastify((app) => {
      app.addHook('onRequest', (_request, reply, done) => {
        reply.header('x-request-id', randomUUID());
        done();
      });
      app.addHook('onResponse', (_request, reply, done) => {
        count(reply.statusCode);
        done();
      });
    }),
};
