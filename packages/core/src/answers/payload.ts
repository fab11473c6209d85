import { describeValue } from '../values.js';

/** A body ready to send. A stream is a Node or web stream, or any other async iterable. */
export type Payload = string | Uint8Array | AsyncIterable<string | Uint8Array> | undefined;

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
      if (Symbol.toStringTag in body && body[Symbol.toStringTag] === 'Response') {
        throw new TypeError(
          'A step returned a Response. Return new Reply(response.body, { status, headers })',
        );
      }
    }
  }
  const json: string | undefined = JSON.stringify(body);
  if (json === undefined)
    throw new TypeError(`A step returned ${describeValue(body)}, which JSON cannot hold`);
  return [json, 'application/json; charset=utf-8'];
}

/** Closes a stream that will not be sent, so that its file or socket is not left open. */
export function discard(body: unknown): void {
  if (typeof body !== 'object' || body === null || !(Symbol.asyncIterator in body)) return;
  const stream = body as AsyncIterable<unknown> & {
    on?(event: 'error', listener: () => void): void;
    destroy?(): void;
  };
  const ignore = (): void => undefined;
  const close = async (): Promise<unknown> => {
    if (!stream.destroy) return stream[Symbol.asyncIterator]().return?.();
    // A file that then fails to open would otherwise bring the process down.
    stream.on?.('error', ignore);
    return stream.destroy();
  };
  close().catch(ignore);
}
