import type { Send } from '../client.js';
import { withSearch } from '../request/path.js';
import { failure } from '../response/errors.js';
import { readResponse } from '../response/read.js';
import type { ClientOptions } from '../types.js';

/** Sends requests over HTTP. */
export function urlTarget(base: string | URL, ownFetch: ClientOptions['fetch']): Send {
  const [, start = '', search] = /([^?#]*)\??([^#]*)/.exec(`${base}`) as string[];
  const root = start.replace(/\/$/, '');
  return async (outgoing) => {
    const { method, path, headers, payload, signal } = outgoing;
    // A stream as the body needs `duplex`, which the DOM's types lack.
    const init = { method, headers, body: payload, signal, duplex: 'half' };
    const request = new Request(root + withSearch(path, search), init);
    let response: Response;
    try {
      // The signal is passed again, because Node stops following a Request's once that is collected.
      response = await (ownFetch ?? fetch)(request, { signal });
    } catch (cause) {
      throw failure(503, cause, signal);
    }
    return readResponse(response, outgoing);
  };
}
