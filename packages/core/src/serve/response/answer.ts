import { checkHeader, type HeaderMap } from '../../base/headers.js';
import { HEAD } from '../../base/methods.js';
import { isReply } from '../../base/reply.js';
import { isRouteError } from '../../base/route-error.js';
import { discard } from '../../base/streams.js';
import { describeValue } from '../../base/values.js';
import { isResponse, toReply } from '../../base/web-response.js';
import type { Context } from '../../router/types/route.js';

/** A response, ready for an adapter to send. */
export interface Answer {
  readonly status: number;
  /** Valid headers with lower-case names, and with a `content-type` if there is a body. */
  readonly headers: HeaderMap;
  /** The body as a value, not yet serialised. */
  readonly body: unknown;
  /** The body as it is sent: a string, bytes, a stream or nothing. */
  readonly payload: Payload;
  /** What produced it: a returned value, a Reply, something thrown, or an unmatched request. */
  readonly kind: 'value' | 'reply' | 'error' | 'miss';
  /** For the kind `'error'`: what was thrown, before it was masked or formatted. */
  readonly cause?: unknown;
}

/** An Answer that copies and prints as `{ status, headers, body }`. */
export class CheckedAnswer implements Answer {
  readonly status: number;
  readonly headers: HeaderMap;
  body: unknown;
  readonly #kind: Answer['kind'];
  #payload: Payload;
  #cause: unknown;

  /** Takes over `headers`. Throws if they or the body cannot be sent. */
  constructor(
    kind: Answer['kind'],
    method: string,
    status: number,
    headers: HeaderMap,
    body: unknown,
  ) {
    this.#kind = kind;
    this.status = status;
    this.headers = headers;
    try {
      for (const name in headers)
        headers[name] = checkHeader(name, headers[name] as string | string[]);
    } catch (error) {
      discard(body);
      throw error;
    }
    if (body === undefined || status === 204 || status === 205 || status === 304) {
      discard(body);
      return;
    }
    const [payload, type] = encodeBody(body);
    headers['content-type'] ??= type;
    if (kind !== 'value') {
      // Copied from another response, these would break the framing. Only a stream's length is not known.
      delete headers['transfer-encoding'];
      if (typeof payload === 'string' || payload instanceof Uint8Array)
        delete headers['content-length'];
    }
    if (typeof payload === 'object' && body instanceof Blob)
      headers['content-length'] = String(body.size);
    if (method !== HEAD) {
      this.body = body;
      this.#payload = payload;
      return;
    }
    const bytes = typeof payload === 'string' ? new TextEncoder().encode(payload) : payload;
    if (bytes instanceof Uint8Array) headers['content-length'] = String(bytes.length);
    discard(payload);
  }

  get kind(): Answer['kind'] {
    return this.#kind;
  }

  get payload(): Payload {
    return this.#payload;
  }

  get cause(): unknown {
    return this.#cause;
  }

  /** Notes what was thrown. */
  causedBy(error: unknown): this {
    this.#cause = error;
    return this;
  }

  /** Puts a stream that has been started in the place of the one that it reads from. */
  replaceStream(stream: Payload): void {
    if (this.body === this.#payload) this.body = stream;
    this.#payload = stream;
  }
}

/**
 * The response for what a pipeline returned. Throws if that cannot be sent: see `errorAnswer`.
 * A transport that drops the body of a HEAD by itself gives GET as the `method`.
 */
export function resultAnswer(
  result: unknown,
  ctx: Pick<Context, 'method'>,
  method = ctx.method,
): Answer {
  // As JSON an error would be a success, with no message or with fields that are not meant to leave.
  if (result instanceof Error) throw result;
  if (isResponse(result)) return resultAnswer(toReply(result), ctx, method);
  const replied = isReply(result);
  const body = replied ? result.body : result;
  if (replied && isRouteError(Object(body))) throw body;
  if (body === ctx || (Array.isArray(body) && body.includes(ctx))) {
    throw new TypeError(
      "The route returned the call's own arguments as its response. Is its last step a guard?",
    );
  }
  if (!replied) return new CheckedAnswer('value', method, body === undefined ? 204 : 200, {}, body);
  const answer = new CheckedAnswer('reply', method, result.status, { ...result.headers }, body);
  // A client would wait for the bytes that it announces.
  if (answer.status === 204 || (answer.payload === undefined && ctx.method !== HEAD))
    delete answer.headers['content-length'];
  return answer;
}

/** A body ready to send. A stream is a Node or web stream, or any other async iterable. */
export type Payload = string | Uint8Array | AsyncIterable<string | Uint8Array> | undefined;

/** The content type of a value that is sent as JSON. */
export const JSON_TYPE = 'application/json; charset=utf-8';
const BYTES = 'application/octet-stream';

/** A body's payload and content type. Throws if the body cannot be serialised. */
export function encodeBody(body: unknown): [payload: Payload, type: string] {
  if (typeof body === 'string') return [body, 'text/plain; charset=utf-8'];
  if (typeof body === 'object' && body !== null) {
    if (Symbol.asyncIterator in body) return [body as Payload, BYTES];
    // Plain data is by far the most common, and needs none of these checks.
    if (body.constructor !== Object && !Array.isArray(body)) {
      if (body instanceof Uint8Array) return [body, BYTES];
      if (body instanceof ArrayBuffer) return [new Uint8Array(body), BYTES];
      if (ArrayBuffer.isView(body)) {
        return [new Uint8Array(body.buffer, body.byteOffset, body.byteLength), BYTES];
      }
      if (body instanceof Blob) return [body.stream(), body.type || BYTES];
      if (isResponse(body))
        throw new TypeError('A Response cannot be the body of a Reply. Return the Response itself');
      if (Symbol.iterator in body) return [encodeCollection(body), JSON_TYPE];
    }
  }
  const json: string | undefined = JSON.stringify(body);
  if (json === undefined)
    throw new TypeError(`A step returned ${describeValue(body)}, which JSON cannot hold`);
  return [json, JSON_TYPE];
}

/** JSON has no form for a Map, a Set or an iterator, and would send `{}` in place of its items. */
function encodeCollection(collection: object): string {
  const json = JSON.stringify(collection);
  if (json !== '{}' || 'toJSON' in collection) return json;
  const name = Object.prototype.toString.call(collection).slice(8, -1);
  throw new TypeError(
    `A step returned a ${name}, whose items JSON would drop. ` +
      'Return Object.fromEntries(value) for an object, or [...value] for an array',
  );
}
