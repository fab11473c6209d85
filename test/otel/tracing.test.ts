import { createRequire } from 'node:module';
import { SpanKind, trace } from '@opentelemetry/api';
import { HttpInstrumentation } from '@opentelemetry/instrumentation-http';
import Koa from 'koa';
import RouteManager, { Reply, RouteError, respond } from 'one-track';
import { createClient } from 'one-track-client';
import toFetch from 'one-track-fetch';
import RouteMiddleware from 'one-track-koa';
import mcp from 'one-track-mcp';
import { client } from 'one-track-nats';
import toNode from 'one-track-node';
import { traceHeaders, tracing } from 'one-track-otel';
import { describe, expect, onTestFinished, test } from 'vitest';
import { INFO } from '../mcp/support.js';
import { failureOf, NAME, setUp } from '../nats/support.js';
import { listen } from '../support/http.js';
import { run } from '../support/processes.js';
import { onError, PARENT_ID, spans, TRACE_ID, traceparent } from './support.js';

const instrumentation = new HttpInstrumentation();
// The instrumentation patches the module when it is required.
createRequire(import.meta.url)('node:http');

const pets = () =>
  new RouteManager()
    .use(tracing())
    .GET('/pets/:id', ({ id }) => ({ id }))
    .GET('/status/:code', ({ code }) => Promise.reject(new RouteError(Number(code))));

describe.for([
  [
    'Koa',
    (router) => Object.assign(new Koa(), { silent: true }).use(RouteMiddleware(router)).callback(),
  ],
  ['Node', (router) => toNode(router, { onError })],
])('on %s', ([, toListener]) => {
  async function requestPets() {
    const origin = await listen(toListener(new RouteManager().use('/api', pets())));
    for (const path of ['/pets/7', '/status/404', '/status/503']) {
      await (await fetch(`${origin}/api${path}`, { headers: { traceparent } })).text();
    }
    return spans(3);
  }

  const server = (route, status, isError) => ({
    name: `GET ${route}`,
    kind: SpanKind.SERVER,
    traceId: TRACE_ID,
    parentId: PARENT_ID,
    isError,
    attributes: { 'http.route': route, 'http.response.status_code': status },
  });
  const EXPECTED = [
    server('/api/pets/:id', 200, false),
    server('/api/status/:code', 404, false),
    server('/api/status/:code', 503, true),
  ];

  test("the instrumentation's span is named after the route, and no other is made", async () => {
    const found = await requestPets();
    expect(found).toMatchObject(EXPECTED);
    expect(found[0].attributes).toHaveProperty(['url.scheme'], 'http');
  });

  test('without instrumentation, the step makes the server span itself', async () => {
    instrumentation.disable();
    onTestFinished(() => instrumentation.enable());
    expect(await requestPets()).toMatchObject(EXPECTED);
  });

  test('HTTP, a call and a job are one trace, which holds no credential or body', async () => {
    const { nc, router, serve, work } = await setUp();
    const mail = client(nc, { name: NAME, headers: traceHeaders });
    router
      .use(tracing())
      .POST('/orders/:id', (_params, { authorization }, body) =>
        mail.enqueue('POST', '/charge/hunter-path?token=hunter-query', { authorization }, body),
      )
      .POST('/charge/:card', (_params, { authorization }, body, { attempt }) => {
        if (attempt === 1) throw new TypeError(`${authorization} cannot pay ${body.card}`);
      });
    await Promise.all([serve(), work()]);
    const gateway = new RouteManager()
      .use(tracing())
      .POST('/pets/:id', ({ id }, { authorization }) =>
        mail.find('POST', `/orders/${id}`, { authorization }, { card: 'hunter-body' }),
      );
    const origin = await listen(toListener(gateway));
    const headers = { authorization: 'Bearer hunter-header' };
    const { id } = await (await fetch(`${origin}/pets/7`, { method: 'POST', headers })).json();

    const found = await spans(4);
    const [http] = found.filter(({ name }) => name === 'POST /pets/:id');
    const [call] = found.filter(({ name }) => name === 'POST /orders/:id');
    expect(call).toMatchObject({
      kind: SpanKind.SERVER,
      traceId: http.traceId,
      parentId: http.spanId,
      isError: false,
      attributes: {
        'messaging.system': 'nats',
        'messaging.destination.name': 'one-track.mail.calls',
      },
    });
    expect(call.attributes).not.toHaveProperty(['messaging.operation.type']);
    const job = { kind: SpanKind.CONSUMER, traceId: http.traceId, parentId: call.spanId };
    expect(found.filter(({ name }) => name === 'POST /charge/:card')).toMatchObject([
      {
        ...job,
        isError: true,
        attributes: { 'error.type': 'TypeError', 'one_track.status_code': 500 },
      },
      {
        ...job,
        isError: false,
        attributes: { 'messaging.message.id': id, 'one_track.job.attempt': 2 },
      },
    ]);
    expect(found.map(({ recorded }) => recorded).join()).not.toContain('hunter');
  });
});

test("a route that another calls in process gets a child span, and leaves the server's name", async () => {
  const inner = pets();
  const outer = new RouteManager()
    .use(tracing())
    .use(
      new RouteManager()
        .use(tracing())
        .GET('/outer', async () => (await respond(inner, { method: 'GET', path: '/pets/1' })).body),
    );
  await (await fetch(`${await listen(toNode(outer))}/outer`)).text();
  const [child, server] = await spans(2);
  expect(server.name).toBe('GET /outer');
  expect(child).toMatchObject({
    name: 'GET /pets/:id',
    kind: SpanKind.INTERNAL,
    parentId: server.spanId,
  });
});

test("on Fetch, a returned 5xx is an error, and a handler's spans are children", async () => {
  const router = new RouteManager().use(tracing()).ALL('/any', async () => {
    await null;
    trace.getTracer('app').startSpan('query').end();
    return new Reply('busy', { status: 503 });
  });
  await toFetch(router)(
    new Request('http://localhost/any', { method: 'MADE-UP', headers: { traceparent } }),
  );
  const [query, server] = await spans(2);
  expect(query.parentId).toBe(server.spanId);
  expect(server).toMatchObject({
    name: 'ALL /any',
    traceId: TRACE_ID,
    isError: true,
    attributes: {
      'http.request.method': '_OTHER',
      'http.response.status_code': 503,
      'error.type': '503',
    },
  });
});

test('on NATS, a 4xx is an error only for a job, and a hung handler still leaves a span', async () => {
  const { mail, router, serve, work } = await setUp();
  router
    .use(tracing())
    .POST('/reject', () => Promise.reject(new RouteError(422)))
    .POST('/hang', () => new Promise(() => {}));
  await Promise.all([serve(), work({ timeout: 50, attempts: 1 })]);
  await failureOf(mail.find('POST', '/reject', { traceparent: 'malformed' }));
  for (const path of ['/reject', '/hang']) await mail.enqueue('POST', path);
  expect(await spans(3)).toMatchObject([
    { parentId: undefined, isError: false, attributes: { 'one_track.status_code': 422 } },
    { parentId: undefined, isError: true, attributes: { 'error.type': '422' } },
    { name: 'POST /hang', isError: true, attributes: { 'error.type': 'TimeoutError' } },
  ]);
});

test.for([
  ['a header', ['-H', `traceparent: ${traceparent}`], {}],
  ['TRACEPARENT', [], { TRACEPARENT: traceparent }],
])('a command continues the trace in %s', async ([, flags, env]) => {
  const args = ['test/otel/command.js', 'GET', '/pets/7', ...flags];
  const { stderr } = await run(process.execPath, args, { env });
  expect(stderr).toBe(`GET /pets/:id ${TRACE_ID} ${PARENT_ID}\n`);
});

test('the in-process client does not name the server span', async () => {
  const api = createClient(pets());
  const outer = new RouteManager().GET('/outer', () =>
    api.GET('/pets/:id', { params: { id: '1' } }),
  );
  await (await fetch(`${await listen(toNode(outer))}/outer`)).text();
  expect(await spans(2)).toMatchObject([
    { name: 'GET /pets/:id', kind: SpanKind.INTERNAL },
    { name: 'GET' },
  ]);
});

describe('a tool call over HTTP', () => {
  /** The spans of the tool and of its HTTP request. */
  async function call(params) {
    const app = new RouteManager().use(
      '/mcp',
      mcp(pets(), { ...INFO, include: () => true, onError }),
    );
    const response = await fetch(`${await listen(toNode(app))}/mcp`, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        accept: 'application/json, text/event-stream',
      },
      body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params }),
    });
    await response.text();
    return spans(2);
  }

  test("has a span of its own, and leaves the server's name", async () => {
    const [tool, http] = await call({ name: 'get_status_code', arguments: { code: '503' } });
    expect(http).toMatchObject({ name: 'POST', isError: false });
    expect(tool).toMatchObject({
      name: 'GET /status/:code',
      parentId: http.spanId,
      links: [],
      isError: true,
      attributes: { 'mcp.method.name': 'tools/call', 'gen_ai.tool.name': 'get_status_code' },
    });
  });

  test('continues the trace in _meta, and links to the HTTP span', async () => {
    const _meta = { traceparent, baggage: 7 };
    const [tool, http] = await call({ name: 'get_pets_id', arguments: { id: '7' }, _meta });
    expect(tool).toMatchObject({ traceId: TRACE_ID, parentId: PARENT_ID, links: [http.spanId] });
  });
});
