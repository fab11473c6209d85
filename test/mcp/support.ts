import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import toFetch from 'one-track-fetch';
import { onTestFinished, vi } from 'vitest';

export const INFO = { name: 'test', version: '1.0.0' };

/** The official client, connected without a socket to a router that has the endpoint at `/mcp`. */
export async function connectTo(app, options = {}, clientOptions = {}) {
  const handle = toFetch(app);
  const fetch = async (url, init) => handle(new Request(url, init));
  const client = new Client(INFO, clientOptions);
  const url = new URL('http://localhost/mcp');
  await client.connect(new StreamableHTTPClientTransport(url, { fetch, ...options }));
  onTestFinished(() => client.close());
  return client;
}

/** Returns a function that gives the process warnings since this call. */
export function watchWarnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([message]) => String(message));
}
