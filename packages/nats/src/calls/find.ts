import type { NatsConnection } from '@nats-io/nats-core';
import { HEAD, Reply, RouteError } from 'one-track';
import { isRecord } from 'one-track/internal';
import {
  endToEnd,
  type GivenHeaders,
  type Message,
  type QueueOptions,
  readMessage,
  unreadable,
  VERSION,
  withCommonHeaders,
  writeRequest,
} from 'one-track-jobs/internal';
import type { Client } from '../client.js';
import { sizeLimit } from '../connection.js';
import { isNoResponders, isTimeout, violationOf } from '../errors.js';
import { namesOf } from '../names.js';
import { request } from '../requests.js';

/** The response to a call, as it was read. */
type CallResponse = Pick<Message, 'headers' | 'body'> & { status: number; kind: unknown };

/** A client's methods for calls. `findReply` is for the typed client's `raw`, and is not public API. */
export function createCaller(
  nc: NatsConnection,
  options: QueueOptions & { name: string },
  timeout: number,
): Record<'find' | 'findReply', Client['find']> {
  const { name, headers: common } = options;
  const { calls } = namesOf(name);

  /** A method that makes a call, and resolves with what `read` makes of the response. */
  const calling =
    (read: (response: CallResponse, method: string) => unknown) =>
    async <Result>(method: string, path: string, own?: GivenHeaders, body?: unknown) => {
      const headers = common ? await withCommonHeaders(common, own) : own;
      const message = await writeRequest({ method, path, headers, body, timeout }, sizeLimit(nc));
      const { data } = await request(nc, calls, message, timeout).catch((cause) => {
        const [code, text] = describeFailure(cause, timeout);
        throw new RouteError(code, `The service "${name}" ${text}`, { cause });
      });
      return read(readResponse(data, name), method) as Result;
    };

  return { find: calling(toResult), findReply: calling(toReply) };
}

function readResponse(data: Uint8Array, service: string): CallResponse {
  try {
    const { fields, headers, body } = readMessage(data, VERSION);
    const { status, kind } = fields;
    if (typeof status !== 'number' || !Number.isInteger(status) || status < 200 || status > 599) {
      throw unreadable('it needs a "status" from 200 to 599');
    }
    return { status, kind, headers, body };
  } catch (cause) {
    throw new RouteError(502, `The service "${service}" sent an unreadable response`, { cause });
  }
}

function describeFailure(error: unknown, timeout: number): [status: number, text: string] {
  if (isTimeout(error)) return [504, `did not respond within ${timeout} ms`];
  if (isNoResponders(error)) return [503, 'is not being served'];
  const violation = violationOf(error);
  return [503, violation ? `cannot be called: ${violation.message}` : 'cannot be reached'];
}

/** What the handler returned. Throws what it threw. */
function toResult(response: CallResponse, method: string): unknown {
  const { kind, status, headers, body } = response;
  if (status >= 400 && kind !== 'reply') throw toError(response);
  const isHead = method.toUpperCase() === HEAD;
  if (kind !== 'value' || (isHead && status !== 204)) return toReply(response, method);
  const type = headers['content-type'];
  // Only a Blob gives bytes a type of their own.
  return body instanceof Uint8Array && type && type !== 'application/octet-stream'
    ? new Blob([body], { type: String(type) })
    : body;
}

/** A whole response. The headers are all that a HEAD asks for, its length among them. */
function toReply({ status, headers, body }: CallResponse, method: string): Reply {
  if (method.toUpperCase() === HEAD && status !== 204)
    return new Reply(undefined, { status, headers });
  return new Reply(body, { status, headers: endToEnd(headers) });
}

function toError({ kind, status, headers: all, body }: CallResponse): RouteError {
  const headers = endToEnd(all);
  const { code, message, details, ...others } = isRecord(body) ? body : {};
  const text = typeof message === 'string' ? message : undefined;
  const isUsual = code === status && text !== undefined && Object.keys(others).length === 0;
  const error = new RouteError(status, text, {
    details,
    headers,
    body: isUsual ? undefined : body,
  });
  if (kind !== 'miss') return error;
  return Object.assign(error, { allow: headers.allow ? String(headers.allow).split(', ') : [] });
}
