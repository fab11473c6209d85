// A small service: a request id, a bearer guard, a validated query, a validated body with a rule that
// spans two fields, and a response of 2 kB. Each app is written as its own documentation advises.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { z } from 'zod';
import { importOurs, object, onFetchServer, ourServers } from './servers.js';

const ORDERS = '/shops/:shop/orders';
const USERS = new Map([['Bearer secret', { id: 7 }]]);
const RULE = 'Only a gift can have a card';

const lines = Array.from({ length: 16 }, (_, index) => ({
  id: 1000 + index,
  product: `Assam tea, second flush, lot ${index}`,
  quantity: 1 + (index % 3),
  price: 4.5 + index,
  gift: index % 4 === 0,
  placedAt: '2024-02-29T12:00:00Z',
}));

/** What both routes respond. There is no shop called "closed". */
const ordersOf = (shop, user, currency) => shop !== 'closed' && { user: user.id, currency, lines };

const Query = z.object({
  limit: z.coerce.number().int().min(1).max(100),
  currency: z.enum(['eur', 'usd']),
});
const Body = z
  .object({
    product: z.string().min(1),
    quantity: z.number().int().min(1),
    gift: z.boolean(),
    card: z.string().optional(),
  })
  .refine(({ gift, card }) => gift || card === undefined, RULE);

async function ourRouter() {
  const { Provide, RouteError, RouteManager } = await importOurs('one-track');
  const { validate } = await importOurs('one-track-validate');
  const signedIn = Provide((_params, { authorization }) => {
    const user = USERS.get(authorization);
    if (!user) throw new RouteError(401);
    return { user };
  });
  const handler = ({ shop }, _headers, _body, { state, query }) => {
    const orders = ordersOf(shop, state.user, query.currency);
    if (!orders) throw new RouteError(404, 'No such shop');
    return orders;
  };
  return new RouteManager({ onRequest: (ctx) => ctx.set('x-request-id', randomUUID()) })
    .use(signedIn)
    .GET(ORDERS, validate({ query: Query }), handler)
    .POST(ORDERS, validate({ query: Query, body: Body }), handler);
}

/** For each name, a function that makes a server which is not listening yet. */
export const SERVICE_APPS = {
  ...ourServers(ourRouter),

  async Fastify() {
    const { default: fastify } = await import('fastify');
    const failure = (statusCode, message) => Object.assign(new Error(message), { statusCode });
    const [string, integer, boolean] = ['string', 'integer', 'boolean'].map((type) => ({ type }));
    const line = object({
      id: integer,
      product: string,
      quantity: integer,
      price: { type: 'number' },
      gift: boolean,
      placedAt: string,
    });
    const schema = {
      querystring: object({
        limit: { ...integer, minimum: 1, maximum: 100 },
        currency: { ...string, enum: ['eur', 'usd'] },
      }),
      response: {
        200: object({ user: integer, currency: string, lines: { type: 'array', items: line } }),
      },
    };
    const body = object({
      product: { ...string, minLength: 1 },
      quantity: { ...integer, minimum: 1 },
      gift: boolean,
    });
    body.properties.card = string;
    body.dependencies = { card: object({ gift: { const: true } }) };

    const app = fastify({ genReqId: () => randomUUID() }).decorateRequest('user', null);
    app.addHook('onRequest', (request, reply, done) => {
      reply.header('x-request-id', request.id);
      request.user = USERS.get(request.headers.authorization);
      done(request.user ? undefined : failure(401, 'Unauthorized'));
    });
    const handler = ({ params, user, query }) => {
      const orders = ordersOf(params.shop, user, query.currency);
      if (!orders) throw failure(404, 'No such shop');
      return orders;
    };
    app.get(ORDERS, { schema }, handler).post(ORDERS, { schema: { ...schema, body } }, handler);
    await app.ready();
    return app.server;
  },

  async Hono() {
    const { Hono } = await import('hono');
    const { HTTPException } = await import('hono/http-exception');
    const { requestId } = await import('hono/request-id');
    const { zValidator } = await import('@hono/zod-validator');
    const handler = (c) => {
      const orders = ordersOf(c.req.param('shop'), c.get('user'), c.req.valid('query').currency);
      if (!orders) throw new HTTPException(404, { message: 'No such shop' });
      return c.json(orders);
    };
    const app = new Hono()
      .use(requestId())
      .use((c, next) => {
        c.set('user', USERS.get(c.req.header('authorization')));
        if (!c.get('user')) throw new HTTPException(401);
        return next();
      })
      .get(ORDERS, zValidator('query', Query), handler)
      .post(ORDERS, zValidator('query', Query), zValidator('json', Body), handler)
      .onError((error, c) => c.json({ code: error.status, message: error.message }, error.status));
    return onFetchServer(app.fetch);
  },

  // The floor for all that use Zod and JSON.stringify. It routes nothing, and makes no Error.
  'node:http, no router': () =>
    createServer((req, res) => {
      const id = randomUUID();
      const send = (status, value = { code: status }) => {
        const json = JSON.stringify(value);
        res.writeHead(status, {
          'x-request-id': id,
          'content-type': 'application/json; charset=utf-8',
          'content-length': Buffer.byteLength(json),
        });
        res.end(json);
      };
      const user = USERS.get(req.headers.authorization);
      if (!user) return send(401);
      const [path, search] = req.url.split('?');
      const respond = (isValid) => {
        const query = Query.safeParse(Object.fromEntries(new URLSearchParams(search))).data;
        if (!query || !isValid) return send(400);
        const orders = ordersOf(path.slice(7, -7), user, query.currency);
        return orders ? send(200, orders) : send(404);
      };
      if (req.method === 'GET') return respond(true);
      let text = '';
      req.on('data', (chunk) => {
        text += chunk;
      });
      req.on('end', () => respond(Body.safeParse(JSON.parse(text)).success));
    }),
};

/** How the response of a successful request ends. */
export const SERVICE_BODY = JSON.stringify(ordersOf('a', { id: 7 }, 'eur'));
