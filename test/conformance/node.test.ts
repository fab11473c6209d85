import express5 from 'express';
import express4 from 'express4';
import toNode from 'one-track-node';
import { listenHttp2, sendHttp2 } from '../support/http2.js';
import { conformance } from './suite.js';
import { encodeCall, encodePath, overHttp } from './wire.js';

conformance('node:http', ({ router, onError }) => overHttp(toNode(router, { onError })), ['http1']);

conformance('node:http2', async ({ router, onError }) => {
  const session = await listenHttp2(toNode(router, { onError }));
  return (call) =>
    sendHttp2(session, encodePath(call.path), { method: call.method, ...encodeCall(call) });
});

for (const [name, express] of [
  ['Express 5', express5],
  ['Express 4', express4],
]) {
  const serveWith =
    (...parsers) =>
    ({ router, onError }) => {
      const listener = toNode(router, { onError });
      // Without `next`, the second responds to the requests that the first has passed on.
      return overHttp(express().use(...parsers, listener, (req, res) => listener(req, res)));
    };
  conformance(name, serveWith(), ['http1']);
  conformance(`${name} with express.json()`, serveWith(express.json({ strict: false })), ['http1']);
}
