import { errors, type Msg, type MsgHdrs, type NatsConnection } from '@nats-io/nats-core';
import { createInboxFor, onStatus } from './connection.js';

interface Pending {
  subject: string;
  /** Ends the wait, with the response or with an error. */
  end(result: Msg | Error): void;
}

type Inbox = { prefix: string; pending: Map<string, Pending>; count: number };

const inboxes = new WeakMap<NatsConnection, Inbox>();

/**
 * Does what `nc.request` does, and fails with the same errors. That method creates three errors for
 * each request, in case it needs one, which costs a fifth of a whole call.
 */
export function request(
  nc: NatsConnection,
  subject: string,
  data: Uint8Array | string,
  timeout: number,
  headers?: MsgHdrs,
): Promise<Msg> {
  return new Promise((resolve, reject) => {
    if (nc.isDraining()) throw new errors.DrainingConnectionError();
    const inbox = inboxes.get(nc) ?? openInbox(nc);
    const reply = `${inbox.prefix}.${++inbox.count}`;
    nc.publish(subject, data, { reply, headers });
    const timer = setTimeout(() => end(new errors.TimeoutError()), timeout);
    function end(result: Msg | Error): void {
      inbox.pending.delete(reply);
      clearTimeout(timer);
      if (!('data' in result)) reject(result);
      else if (result.data.length > 0 || result.headers?.code !== 503) resolve(result);
      else reject(new errors.NoRespondersError(subject));
    }
    inbox.pending.set(reply, { subject, end });
  });
}

/** The one subscription on which a connection receives the responses to its requests. */
function openInbox(nc: NatsConnection): Inbox {
  const prefix = createInboxFor(nc);
  /** The requests that await a response, by reply subject. */
  const pending = new Map<string, Pending>();
  const inbox = { prefix, pending, count: 0 };
  const { closed } = nc.subscribe(`${prefix}.*`, {
    // An error also closes the subscription, and is handled there.
    callback: (error, message) => void (error || pending.get(message.subject)?.end(message)),
  });
  const stopListening = onStatus(nc, (_type, violation) => {
    for (const { subject, end } of pending.values())
      if (violation?.subject === subject) end(violation);
  });
  closed.then((error) => {
    stopListening();
    inboxes.delete(nc);
    for (const { end } of pending.values()) end(error || new errors.ClosedConnectionError());
  });
  inboxes.set(nc, inbox);
  return inbox;
}
