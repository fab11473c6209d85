import { describeValue } from '../../base/values.js';
import { isResponse } from '../../base/web-response.js';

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
