import { Reply, resultAnswer } from 'one-track';
import type { Send } from '../client.js';
import { readResponse } from '../response/read.js';
import type { NatsClient } from '../types.js';
import { toResponse, untilAborted } from './answer.js';

/** Tells a client of one-track-nats by its shape, so that this package need not depend on that one. */
export function isNatsClient(target: unknown): target is NatsClient {
  const { find, enqueue } = (target ?? {}) as Partial<NatsClient>;
  return typeof find === 'function' && typeof enqueue === 'function';
}

/** Sends requests as NATS calls. */
export function natsTarget(nats: NatsClient): Send {
  return async (request) => {
    const { method, path, headers, body, signal } = request;
    const result = await untilAborted(nats.find(method, path, headers, body), signal);
    // Any other result has come through JSON already.
    if (![Reply, Blob, Uint8Array].some((kind) => result instanceof kind)) return result;
    const answer = resultAnswer(result, { method });
    return readResponse(toResponse(answer, answer.payload), request);
  };
}
