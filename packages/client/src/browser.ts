// The entry that bundlers pick for a browser. It leaves out the router and NATS targets, which would
// bring the server's code along.
import { clientOf, urlTarget } from './client.js';
import type { Client, ClientOptions } from './types.js';

/** `createClient` for a base URL. */
export function createClient(target: unknown, options: ClientOptions = {}): Client {
  if (typeof target === 'string' || target instanceof URL)
    return clientOf(urlTarget(target, options.fetch), options);
  throw new TypeError('In a browser, the target must be a URL');
}

export { createClient as default };
