import { connect } from '@nats-io/transport-node';
import { Reply, RouteError } from 'one-track';
import { client, serve } from 'one-track-nats';
import { afterAll, onTestFinished } from 'vitest';
import { startNats } from '../support/nats-server.js';
import { conformance } from './suite.js';
import { decodeBody } from './wire.js';

const server = await startNats({ jetstream: false });
const nc = await connect({ servers: server.url });
afterAll(() => nc.close().then(server.stop));

const serving =
  (send) =>
  async ({ router, onError }) => {
    onTestFinished((await serve(router, nc, { name: 'app', onError })).stop);
    return send;
  };

async function throughClient({ method, path, headers, body }) {
  try {
    const result = await client(nc, { name: 'app' }).find(method, path, headers, body);
    if (result instanceof Blob) {
      return {
        status: 200,
        body: decodeBody(result.type, await result.arrayBuffer()),
        isBare: true,
      };
    }
    return result instanceof Reply ? result : { ...new Reply(result), isBare: true };
  } catch (error) {
    if (!(error instanceof RouteError)) throw error;
    const { code, message, details } = error;
    const usual = method === 'HEAD' ? undefined : { code, message, details };
    return { status: code, headers: error.headers, body: error.body ?? usual };
  }
}

/** As docs/reference/nats-format.md tells any client to. */
async function byHand({ body, ...call }) {
  const content =
    body instanceof Uint8Array ? { bytes: Buffer.from(body).toString('base64') } : { body };
  const request = JSON.stringify({ v: 1, ...call, ...content });
  const response = (await nc.request('one-track.app.calls', request, { timeout: 10_000 })).json();
  const isText = typeof response.body === 'string';
  const bytes =
    'bytes' in response
      ? Buffer.from(response.bytes, 'base64')
      : Buffer.from(isText ? response.body : (JSON.stringify(response.body) ?? ''));
  return { status: response.status, headers: response.headers, bytes };
}

conformance('NATS, through client()', serving(throughClient), ['nats', 'collects']);
conformance('NATS, with a plain client', serving(byHand), ['nats', 'collects']);
