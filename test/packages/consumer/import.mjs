// Each package's main job, with the packages as they were installed.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from '@nats-io/transport-node';
import Koa from 'koa';
import RouteManager from 'one-track';
import createClient from 'one-track-client';
import { Controller, fromControllers, Get } from 'one-track-decorators';
import { explorer, manual } from 'one-track-docs';
import toFetch from 'one-track-fetch';
import { memoryQueue } from 'one-track-jobs';
import RouteMiddleware from 'one-track-koa';
import mcp from 'one-track-mcp';
import { client, serve, work } from 'one-track-nats';
import toNode from 'one-track-node';
import { fromOpenAPI, toOpenAPI } from 'one-track-openapi';
import tracing from 'one-track-otel';
import { postgresQueue } from 'one-track-postgres';
import router from './app.js';

const body = { name: 'Ada' };
const greet = (target) => createClient(target).POST('/greetings', { body });
const get = (routes, path) => toFetch(routes)(new Request(`http://localhost${path}`));

async function listen(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

async function runJob(queue) {
  await createClient(queue).enqueue('POST', '/greetings', { body });
  assert.deepEqual(await queue.drain(router), { done: 1, failed: 0 });
  await queue.close();
}

const JOBS = {
  async core() {
    assert.equal(await router.find('POST', '/greetings', {}, body), 'Hello, Ada');
  },
  async client() {
    assert.equal(await greet(router), 'Hello, Ada');
  },
  async validate() {
    await assert.rejects(router.find('POST', '/greetings', {}, {}), { code: 400 });
  },
  async node() {
    assert.equal(await greet(await listen(toNode(router))), 'Hello, Ada');
  },
  async koa() {
    const app = new Koa().use(RouteMiddleware(router, { readBody: true }));
    assert.equal(await greet(await listen(app.callback())), 'Hello, Ada');
  },
  async fetch() {
    const api = createClient('http://localhost', { fetch: toFetch(router) });
    assert.equal(await api.POST('/greetings', { body }), 'Hello, Ada');
  },
  jobs: () => runJob(memoryQueue()),
  postgres: () => runJob(postgresQueue(process.env.DATABASE_URL, { name: 'greeter' })),
  async nats() {
    const nc = await connect({ servers: process.env.NATS_URL });
    const greeter = client(nc, { name: 'greeter' });
    await serve(router, nc, { name: 'greeter' });
    assert.equal(await greet(greeter), 'Hello, Ada');
    await greeter.enqueue('POST', '/jobs/7');
    const { id } = await new Promise((resolve) =>
      work(new RouteManager().POST('/jobs/:id', resolve), nc, { name: 'greeter' }),
    );
    assert.equal(id, '7');
  },
  async mcp() {
    const response = await fetch(await listen(toNode(mcp(router, { name: 'a', version: '1' }))), {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        accept: 'application/json, text/event-stream',
      },
      body: JSON.stringify({
        jsonrpc: '2.0',
        id: 1,
        method: 'tools/call',
        params: { name: 'greet', arguments: body },
      }),
    });
    assert.match(await response.text(), /"text":"Hello, Ada"/);
  },
  async openapi() {
    const handlers = { greet: (_params, _headers, { name }) => `Hi, ${name}` };
    const loaded = await fromOpenAPI({ apiDoc: toOpenAPI(router), handlers });
    assert.equal(await greet(loaded), 'Hi, Ada');
    await assert.rejects(createClient(loaded).POST('/greetings', { body: {} }), { code: 400 });
  },
  // These pages read files that must have been packed.
  async docs() {
    const document = toOpenAPI(router);
    const pages = new RouteManager()
      .use('/explorer', explorer({ document }))
      .use('/manual', await manual({ spec: document }));
    assert.match(await (await get(pages, '/explorer')).text(), /swagger-ui/);
    assert.match(await (await get(pages, '/manual')).text(), /greet/);
  },
  async decorators() {
    class Ping {
      ping() {
        return 'pong';
      }
    }
    // Node does not parse decorators, so they are applied as TypeScript's older kind would be.
    Get('/')(Ping.prototype, 'ping', Object.getOwnPropertyDescriptor(Ping.prototype, 'ping'));
    Controller('/ping')(Ping);
    assert.equal(await (await fromControllers([Ping])).find('GET', '/ping'), 'pong');
  },
  async otel() {
    const sdk = await import('@opentelemetry/sdk-trace-node');
    const exporter = new sdk.InMemorySpanExporter();
    const spanProcessors = [new sdk.SimpleSpanProcessor(exporter)];
    new sdk.NodeTracerProvider({ spanProcessors }).register();
    await greet(new RouteManager().use(tracing()).use(router));
    assert.equal(exporter.getFinishedSpans()[0].name, 'POST /greetings');
  },
};

for (const [name, job] of Object.entries(JOBS)) {
  await job();
  console.log(name);
}
process.exit();
