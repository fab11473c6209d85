// Hosts that are not a plain Node server: AWS Lambda adapters, Google's functions-framework, middleware.
import { once } from 'node:events';
import { request } from 'node:http';
import { PassThrough } from 'node:stream';
import { createGunzip } from 'node:zlib';
import serverlessExpress from '@codegenie/serverless-express';
import functions from '@google-cloud/functions-framework';
import { getTestServer } from '@google-cloud/functions-framework/testing';
import compression from 'compression';
import express from 'express';
import Koa from 'koa';
import RouteManager from 'one-track';
import RouteMiddleware from 'one-track-koa';
import toNode from 'one-track-node';
import validate from 'one-track-validate';
import serverless from 'serverless-http';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { listen, send } from '../support/http.js';
import { conformance } from './suite.js';
import { encodeCall, encodePath } from './wire.js';

/** Calls a Lambda handler with the event of an API Gateway HTTP API. */
async function invoke(handler, target, { method = 'GET', headers = {}, body } = {}) {
  const [rawPath, rawQueryString = ''] = target.split('?');
  const event = {
    version: '2.0',
    rawPath,
    rawQueryString,
    headers: Object.fromEntries(
      Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]),
    ),
    requestContext: { http: { method, path: rawPath, sourceIp: '127.0.0.1' } },
    ...(body !== undefined && {
      body: Buffer.from(body).toString('base64'),
      isBase64Encoded: true,
    }),
  };
  const result = await handler(event, {});
  const bytes = Buffer.from(result.body, result.isBase64Encoded ? 'base64' : 'utf8');
  const cookies = result.cookies?.length ? { 'set-cookie': result.cookies } : {};
  return {
    status: result.statusCode,
    headers: { ...result.headers, ...cookies },
    bytes,
    text: bytes.toString(),
  };
}

conformance('serverless-http', ({ router, onError }) => {
  const handler = serverless(toNode(router, { onError }), { binary: true });
  return (call) =>
    invoke(handler, encodePath(call.path), { method: call.method, ...encodeCall(call) });
});

let functionCount = 0;
const onLambda = (wrap) => async (listener) => {
  const handler = wrap(listener);
  return (path, options?) => invoke(handler, path, options);
};
const HOSTS = {
  'serverless-http': onLambda(serverless),
  '@codegenie/serverless-express': onLambda((app) => serverlessExpress({ app })),
  async 'functions-framework'(listener) {
    const name = `app${++functionCount}`;
    functions.http(name, listener);
    const origin = await listen(getTestServer(name).listeners('request')[0]);
    return (path, options?) => send(origin, path, options);
  },
};
const ADAPTERS = {
  Node: (router) => toNode(router),
  Express: (router) => express().use(toNode(router)),
  Koa: (router) => new Koa().use(RouteMiddleware(router, { readBody: true })).callback(),
};

const router = new RouteManager()
  .GET('/text', () => 'hi')
  .GET('/stream', async function* () {
    yield* ['a', 'b'];
  })
  .POST(
    '/json',
    validate({ body: z.object({ n: z.number() }) }),
    (_params, _headers, body, ctx) => ({
      body,
      raw: Buffer.from(ctx.rawBody).toString(),
    }),
  )
  .POST(
    '/upload',
    validate({ body: z.object({ file: z.file() }) }),
    async (_params, _headers, { file }) => [file.name, ...new Uint8Array(await file.arrayBuffer())],
  );

const post = (type, body) => ({ method: 'POST', headers: { 'content-type': type }, body });
const BINARY = Uint8Array.of(0x89, 0xff, 0);

async function upload() {
  const form = new FormData();
  form.set('file', new File([BINARY], 'a.png'));
  const message = new Response(form);
  return post(message.headers.get('content-type'), Buffer.from(await message.arrayBuffer()));
}

describe.each(Object.entries(HOSTS))('on %s', (_host, open) => {
  test.each(Object.entries(ADAPTERS))(
    '%s serves values, streams, bodies and uploads',
    async (_name, listenerFor) => {
      const call = await open(listenerFor(router));
      expect(await call('/text')).toMatchObject({ status: 200, text: 'hi' });
      expect(await call('/stream')).toMatchObject({ status: 200, text: 'ab' });
      expect(
        JSON.parse((await call('/json', post('application/json', '{ "n": 1 }'))).text),
      ).toEqual({
        body: { n: 1 },
        raw: '{ "n": 1 }',
      });
      expect(JSON.parse((await call('/upload', await upload())).text)).toEqual([
        'a.png',
        ...BINARY,
      ]);
      expect((await call('/json', { method: 'POST' })).status).toBe(400);
    },
  );

  test.each(Object.entries(ADAPTERS))('%s calls ctx.onEnd', async (_name, listenerFor) => {
    const ended = vi.fn();
    const observed = new RouteManager(router, { onRequest: (ctx) => ctx.onEnd(ended) });
    await (await open(listenerFor(observed)))('/stream');
    await expect
      .poll(() => ended.mock.calls)
      .toEqual([[{ status: 200, error: undefined, aborted: false }]]);
  });
});

describe('behind Express middleware', () => {
  async function serve(middleware, step) {
    const onError = vi.fn();
    const app = express().use(middleware, toNode(new RouteManager().ALL('/', step), { onError }));
    return { origin: await listen(app), onError };
  }

  test('express.raw keeps giving bytes, also if it saves them', async () => {
    const raw = express.raw({
      type: '*/*',
      verify: (req, _res, rawBody) => Object.assign(req, { rawBody }),
    });
    const { origin } = await serve(raw, (_params, _headers, body, ctx) => [
      Buffer.isBuffer(body),
      ctx.rawBody === body,
    ]);
    expect((await send(origin, '/', post('application/json', '{}'))).body).toEqual([true, true]);
  });

  test('bytes that a text parser has damaged reach no handler', async () => {
    const handler = vi.fn();
    const { origin, onError } = await serve(express.text({ type: '*/*' }), handler);
    for (const sent of [await upload(), post('image/png', BINARY)])
      expect((await send(origin, '/', sent)).status).toBe(500);
    expect(handler).not.toHaveBeenCalled();
    expect(
      onError.mock.calls.map(([{ message }]) => message.includes('bodyParser: false')),
    ).toEqual([true, true]);
    expect((await send(origin, '/', post('application/yaml', 'a: é'))).status).toBe(204);
  });

  test('a wrapper around write may return nothing', async () => {
    const wrapWrite = (_req, res, next) => {
      const { write } = res;
      res.write = (...args) => void write.apply(res, args);
      next();
    };
    const { origin } = await serve(wrapWrite, async function* () {
      yield* ['a', 'b'];
    });
    expect((await send(origin, '/')).text).toBe('ab');
  });

  test('compression sends each chunk at once', async () => {
    const lines = new PassThrough();
    lines.write('first\n');
    const { origin } = await serve(
      compression(),
      (...args) => args[3].set('content-type', 'text/plain') ?? lines,
    );
    const [response] = await once(
      request(origin, { headers: { 'accept-encoding': 'gzip' } }).end(),
      'response',
    );
    expect(String(await once(response.pipe(createGunzip()), 'data'))).toBe('first\n');
    lines.end();
    await once(response, 'end');
  });
});
