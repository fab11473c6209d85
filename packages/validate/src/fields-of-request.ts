import { type BodyState, isPlainObject, isRecord, transportOf } from 'one-track/internal';
import type { Json } from './reader/json.js';

/** A form's fields together with its uploads, as the body reader would have given them. */
export function withUploads(body: unknown, uploads: Record<string, File | File[]>): Json {
  const fields: Json = Object.assign(Object.create(null), isRecord(body) ? body : {});
  for (const [name, files] of Object.entries(uploads)) {
    const sent = [fields[name] ?? []].flat();
    // The application's own middleware may have put the files into the body already.
    if (sent.some((value) => value instanceof Blob)) continue;
    fields[name] = sent.length > 0 ? [...sent, files].flat() : files;
  }
  return fields;
}

/** Replaces `ctx.query`, but not through a framework's setter, which may convert the values. */
export function setQuery(ctx: Json, value: unknown): void {
  const property = { value, writable: true, enumerable: true, configurable: true };
  if (Object.getOwnPropertyDescriptor(ctx, 'query')?.writable) ctx.query = value;
  else Object.defineProperty(ctx, 'query', property);
}

/** Whether a request's body was sent and read, which an empty `body` argument does not tell. */
export function bodyState(ctx: unknown, body: unknown, headers: unknown): BodyState {
  if (body !== undefined) {
    if (body?.constructor === Object) for (const _key in body) return 'parsed';
    if (!isPlainObject(body) || Object.keys(body).length > 0) return 'parsed';
  }
  return transportOf(ctx).emptyBodyState(ctx, body, (headers ?? {}) as Record<string, unknown>);
}
