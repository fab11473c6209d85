import type { NatsConnection } from '@nats-io/nats-core';
import { type Answer, type AnyRouteManager, errorAnswer, GET, RouteError } from 'one-track';
import { isStream, RequestContext } from 'one-track/internal';
import {
  type Content,
  describeRequest,
  type Incoming,
  type OnError,
  type Runner,
  readWhole,
  type Task,
  VERSION,
  writeMessage,
} from 'one-track-jobs/internal';
import { onStatus, sizeLimit } from '../connection.js';
import { namesOf } from '../names.js';

/** A call that is running or waiting for a slot. */
export interface PendingCall extends Task {
  request: Incoming;
  replyTo: string | undefined;
}

interface Responder {
  responseTo(call: PendingCall): Promise<Uint8Array>;
  errorResponse(error: unknown, request?: Incoming): Uint8Array;
  send(replyTo: string | undefined, data: Uint8Array): void;
  watchPermissions(): () => void;
}

/** Produces and sends the responses to a runner's calls. */
export function createResponder(
  router: AnyRouteManager,
  nc: NatsConnection,
  runner: Runner<PendingCall>,
): Responder {
  const { report } = runner;
  const { name } = runner.options;
  const nats = Object.freeze({ subject: namesOf(name).calls });
  let lastReplyTo: string | undefined;
  const reportUnsent = (cause: Error): unknown =>
    report(new Error(`A response of "${name}" could not be sent: ${cause.message}`, { cause }));

  /** Runs a call's route, and resolves with the message of its response. It never rejects. */
  async function responseTo({ request, execution }: PendingCall): Promise<Uint8Array> {
    const { method, path, headers, body } = request;
    const call = { method, path, headers, body, nats, transport: 'nats' as const };
    const onError = execution.unlessAborted(report);
    const response = await execution.respond(router, call, onError);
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
      return errorResponse(error, request, onError);
    }
  }

  /** Without `onError` nothing is reported, as for the transport's own errors: a flood would fill the log. */
  function errorResponse(error: unknown, request?: Incoming, onError?: OnError<never>): Uint8Array {
    const method = request?.method.toUpperCase() ?? GET;
    const ctx = new RequestContext(method, request?.path ?? '');
    return writeResponse(errorAnswer(error, ctx, { onError: (real) => onError?.(real), router }));
  }

  /** Sends a response, or reports that it cannot. A call without a reply subject gets none. */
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

  /** Reports, once, that the user may not publish responses. Returns the function that ends this. */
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

  return { responseTo, errorResponse, send, watchPermissions };
}

/** The message for a response. For a streamed one, `content` is what was gathered from the stream. */
function writeResponse(response: Answer, content: Content = response): Uint8Array {
  const { status, kind, headers } = response;
  const head = { v: VERSION, status, kind, headers };
  return writeMessage(head, content);
}
