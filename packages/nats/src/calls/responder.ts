import type { NatsConnection } from '@nats-io/nats-core';
import { type AnyRouteManager, type Context, errorAnswer, GET, RouteError } from 'one-track';
import { isStream, RequestContext } from 'one-track/internal';
import {
  describeRequest,
  type Execution,
  type Incoming,
  type OnError,
  readWhole,
} from 'one-track-jobs/internal';
import { onStatus, sizeLimit } from '../connection.js';
import { writeResponse } from '../format/response.js';
import { namesOf } from '../names.js';

interface Responder {
  /** Runs a call's route, and resolves with the message of its response. It never rejects. */
  responseTo(request: Incoming, execution: Execution): Promise<Uint8Array>;
  /** Responds with an error of the transport. It is not reported: a flood would fill the log. */
  reject(call: { replyTo: string | undefined; request?: Incoming }, error: unknown): void;
  /** Sends a response, or reports that it cannot. A call without a reply subject gets none. */
  send(replyTo: string | undefined, data: Uint8Array): void;
  /** Reports, once, that the user may not publish responses. Returns the function that ends this. */
  watchPermissions(): () => void;
}

/** Produces and sends the responses of the service `name`. */
export function createResponder(
  router: AnyRouteManager,
  nc: NatsConnection,
  name: string,
  report: OnError<Context>,
): Responder {
  const nats = Object.freeze({ subject: namesOf(name).calls });
  let lastReplyTo: string | undefined;
  const reportUnsent = (cause: Error): unknown =>
    report(new Error(`A response of "${name}" could not be sent: ${cause.message}`, { cause }));

  async function responseTo(request: Incoming, execution: Execution): Promise<Uint8Array> {
    const { method, path, headers, body } = request;
    const call = { method, path, headers, body, nats, transport: 'nats' as const };
    const response = await execution.respond(router, call, report);
    const limit = sizeLimit(nc);
    try {
      const { payload } = response;
      const content = isStream(payload)
        ? await readWhole(payload, limit, execution.signal)
        : response;
      const data = writeResponse(response, content);
      if (data.length <= limit) return data;
      throw new RouteError(
        502,
        `The response to ${describeRequest(request)} is too large for NATS: the limit is ${limit} bytes`,
      );
    } catch (error) {
      const onError = (real: unknown): unknown => execution.isAbortError(real) || report(real);
      return errorResponse(error, request, onError);
    }
  }

  function errorResponse(
    error: unknown,
    request?: Incoming,
    onError: (real: unknown) => unknown = () => undefined,
  ): Uint8Array {
    const method = request?.method.toUpperCase() ?? GET;
    const ctx = new RequestContext(method, request?.path ?? '');
    return writeResponse(errorAnswer(error, ctx, { onError, router }));
  }

  function send(replyTo: string | undefined, data: Uint8Array): void {
    if (!replyTo) return;
    lastReplyTo = replyTo;
    try {
      // Unlike a message's own `respond`, this throws if the connection can no longer send.
      nc.publish(replyTo, data);
    } catch (cause) {
      reportUnsent(cause as Error);
    }
  }

  function watchPermissions(): () => void {
    const stopListening = onStatus(nc, (_type, violation) => {
      if (violation?.operation !== 'publish') return;
      // A violation does not say who published, but reply subjects share their first token.
      if (violation.subject.split('.', 1)[0] !== lastReplyTo?.split('.', 1)[0]) return;
      stopListening();
      reportUnsent(violation);
    });
    return stopListening;
  }

  return {
    responseTo,
    reject: ({ replyTo, request }, error) => send(replyTo, errorResponse(error, request)),
    send,
    watchPermissions,
  };
}
