import { Reply, resultAnswer } from 'one-track';
import { toWebResponse } from 'one-track/internal';
import type { Send } from '../client.js';
import { readResponse } from '../response/read.js';
import type { NatsClient } from '../types.js';
import { untilAborted } from './abort.js';

/** Sends requests as NATS calls. */
export function natsTarget(nats: NatsClient): Send {
  return async (request) => {
    const { method, path, headers, body, signal, isRaw } = request;
    const call = nats[isRaw ? 'findReply' : 'find'](method, path, headers, body);
    const result = await untilAborted(call, signal);
    // Any other result has come through JSON already.
    if (![Reply, Blob, Uint8Array].some((kind) => result instanceof kind)) return result;
    return readResponse(toWebResponse(resultAnswer(result, { method })), request);
  };
}
