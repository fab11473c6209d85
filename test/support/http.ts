import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { onTestFinished } from './concurrent.js';

/** Serves a request listener on a free loopback port until the test ends, and gives its origin. */
export async function listen(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

/** One request, with its path sent exactly as written: `fetch` would resolve dots and unzip. */
export async function send(origin, path, { method = 'GET', headers = {}, body } = {}) {
  const outgoing = request(origin, { path, method, headers }).end(body);
  const [response] = await once(outgoing, 'response');
  const bytes = Buffer.concat(await response.toArray());
  const text = bytes.toString();
  const isJson =
    text && /json/.test(response.headers['content-type']) && !response.headers['content-encoding'];
  return {
    status: response.statusCode,
    headers: response.headers,
    bytes,
    text,
    body: isJson ? JSON.parse(text) : text,
  };
}
