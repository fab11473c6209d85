import type { NatsConnection } from '@nats-io/nats-core';
import { HEAD, Reply, RouteError } from 'one-track';
import { isRecord } from 'one-track/internal';
import { endToEnd, type Outgoing, writeRequest } from 'one-track-jobs/internal';
import { isNoResponders, isTimeout, sizeLimit, violationOf } from '../connection.js';
import { type CallResponse, readResponse } from '../format/response.js';
import type { Names } from '../names.js';
import { request } from '../requests.js';

/** Makes a call, and resolves with its response, whatever the status. */
export async function sendCall(
  nc: NatsConnection,
  { service, calls }: Names,
  call: Outgoing & { timeout: number },
): Promise<CallResponse> {
  const { timeout } = call;
  const message = await writeRequest(call, sizeLimit(nc));
  let data: Uint8Array;
  try {
    ({ data } = await request(nc, calls, message, timeout));
  } catch (cause) {
    const [code, text] = describeFailure(cause, timeout);
    throw new RouteError(code, `The service "${service}" ${text}`, { cause });
  }
  try {
    return readResponse(data);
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
export function toResult(response: CallResponse, method: string): unknown {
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
export function toReply({ status, headers, body }: CallResponse, method: string): Reply {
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
