import { type Outgoing, prepare } from './request/prepare.js';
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
