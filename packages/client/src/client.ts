import { type Outgoing, prepare, withSearch } from './request.js';
import { failure, readResponse } from './response.js';
import type { AnyInput, Client, ClientOptions, Verb } from './types.js';

/** Delivers a request to a target, and resolves to what `readResponse` makes of the response. */
export type Send = (request: Outgoing) => Promise<unknown>;

const VERBS: Verb[] = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'];

/** The methods of a client. They need no `this`. */
export function clientOf(send: Send, { headers }: ClientOptions): Client {
  function methods(isRaw: boolean): object {
    const on = async (method: string, pattern: string, input: AnyInput = {}): Promise<unknown> =>
      send({ ...(await prepare(method, pattern, input, headers)), isRaw });
    return { on, ...Object.fromEntries(VERBS.map((verb) => [verb, on.bind(null, verb)])) };
  }
  return { ...methods(false), raw: methods(true) } as Client;
}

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
