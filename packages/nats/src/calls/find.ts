import type { NatsConnection } from '@nats-io/nats-core';
import { HEAD, Reply, RouteError } from 'one-track';
import { isTimeout, isUnheard, sizeLimit } from '../connection.js';
import { type Received, readAnswer } from '../format/answer.js';
import { endToEnd } from '../format/headers.js';
import { type Outgoing, writeRequest } from '../format/request.js';
import type { Names } from '../names.js';
import { isRecord } from '../options.js';

/** Makes a call, and gives what the handler gave or throws what it threw. */
export async function find(
  nc: NatsConnection,
  { service, calls }: Names,
  call: Outgoing & { timeout: number },
): Promise<unknown> {
  const { timeout } = call;
  const request = await writeRequest(call, sizeLimit(nc));
  let data: Uint8Array;
  try {
    ({ data } = await withoutStacks(() => nc.request(calls, request, { timeout })));
  } catch (cause) {
    const [code, text] = isTimeout(cause)
      ? [504, `did not answer within ${timeout} ms`]
      : [503, isUnheard(cause) ? 'is not being served' : 'cannot be reached'];
    throw new RouteError(code, `The service "${service}" ${text}`, { cause });
  }
  let answer: Received;
  try {
    answer = readAnswer(data);
  } catch (cause) {
    throw new RouteError(502, `The service "${service}" gave an unreadable answer`, { cause });
  }
  if (answer.status >= 400 && answer.kind !== 'reply') throw toError(answer);
  return toResult(answer, call.method.toUpperCase() === HEAD);
}

/**
 * The NATS client makes errors ahead for each request, in case it needs one, and their stack traces
 * cost more than all the rest of a call. The RouteError that wraps such an error has its own.
 */
function withoutStacks<T>(action: () => T): T {
  const { stackTraceLimit } = Error;
  // Not an assignment, which would throw under --frozen-intrinsics.
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return action();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

function toResult({ kind, status, headers, body }: Received, isHead: boolean): unknown {
  // The headers are all that a HEAD asks for, its length among them.
  if (isHead && status !== 204) return new Reply(undefined, { status, headers });
  if (kind !== 'value') return new Reply(body, { status, headers: endToEnd(headers) });
  const type = headers['content-type'];
  // Only a Blob gives bytes a type of their own.
  return body instanceof Uint8Array && type && type !== 'application/octet-stream'
    ? new Blob([body], { type: String(type) })
    : body;
}

function toError({ kind, status, headers: all, body }: Received): RouteError {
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
