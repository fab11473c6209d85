// Each app serves GitHub's table and one validated POST, set up as its own documentation advises.
import { createServer } from 'node:http';
import { z } from 'zod';
import { TABLES } from '../support/tables.js';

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

async function ourRouter() {
  const { RouteManager } = await import('one-track');
  const { validate } = await import('one-track-validate');
  const router = new RouteManager();
  for (const { method, path } of TABLES.github) router.on(method, path, result);
  return router.POST(VALIDATED, validate({ params: Params, body: Body }), result);
}

async function onFetchServer(fetch) {
  const { createAdaptorServer } = await import('@hono/node-server');
  return createAdaptorServer({ fetch });
}

async function onKoa(middleware) {
  const { default: Koa } = await import('koa');
  const { default: bodyParser } = await import('koa-bodyparser');
  return createServer(new Koa().use(bodyParser()).use(middleware).callback());
}

function koaHandler(ctx, params) {
  if (params && !(Params.safeParse(params).success && Body.safeParse(ctx.request.body).success))
    ctx.status = 400;
  else ctx.body = result();
}

/** For each name, a function that makes a server which is not listening yet. */
export const APPS = {
  async 'one-track-node'() {
    const { toNode } = await import('one-track-node');
    return createServer(toNode(await ourRouter()));
  },

  // With JSON Schemas for the request, and for the response, which Fastify serialises faster by.
  async Fastify() {
    const { default: fastify } = await import('fastify');
    const object = (properties) => ({
      type: 'object',
      properties,
      required: Object.keys(properties),
    });
    const name = { type: 'string', minLength: 1 };
    const response = {
      200: object({
        id: { type: 'integer' },
        name: { type: 'string' },
        private: { type: 'boolean' },
      }),
    };
    const app = fastify();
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
  },

  async 'one-track-fetch'() {
    const { toFetch } = await import('one-track-fetch');
    return onFetchServer(toFetch(await ourRouter()));
  },

  async Hono() {
    const { Hono } = await import('hono');
    const { zValidator } = await import('@hono/zod-validator');
    const app = new Hono();
    const handler = (c) => c.json(result());
    for (const { method, path } of TABLES.github) app.on(method, path, handler);
    app.post(VALIDATED, zValidator('param', Params), zValidator('json', Body), handler);
    return onFetchServer(app.fetch);
  },

  async 'one-track-koa'() {
    const { RouteMiddleware } = await import('one-track-koa');
    return onKoa(RouteMiddleware(await ourRouter()));
  },

  'Koa, no router': () =>
    onKoa((ctx) => koaHandler(ctx, ctx.method === 'POST' && { shop: ctx.path.slice(7, -7) })),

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
      if (req.method !== 'POST') return send(200);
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
