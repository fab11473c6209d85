// Loaded before each example, so that `listen(3000)` takes a free port on loopback, and
// `fetch('http://localhost:3000')` reaches the server that last did so.
import { once } from 'node:events';
import { Server } from 'node:net';

const servers = new Map();

const { listen } = Server.prototype;
Server.prototype.listen = function (...args) {
  const server = listen.call(
    this,
    0,
    '127.0.0.1',
    ...args.filter((arg) => typeof arg === 'function'),
  );
  servers.set(String(args[0]), server);
  return server;
};

const { fetch } = globalThis;
globalThis.fetch = async (input, init) => {
  const url = new URL(input.url ?? input);
  if (url.hostname === '127.0.0.1') return fetch(input, init);
  const server = url.hostname === 'localhost' && servers.get(url.port);
  if (!server)
    throw new Error(`An example may only fetch from a server that it started, not ${url}`);
  if (!server.listening) await once(server, 'listening');
  url.host = `127.0.0.1:${server.address().port}`;
  return fetch(input instanceof Request ? new Request(url, input) : url, init);
};
