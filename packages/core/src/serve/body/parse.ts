import { RouteError } from '../../base/route-error.js';
import { JSON_TYPE } from '../response/answer.js';
import { parseForm, parseMultipart } from './forms.js';
import type { Bytes } from './limit.js';
import { decodeText } from './text.js';

/** How a body of some content type is read. */
export type BodyKind = 'json' | 'form' | 'multipart' | 'text' | 'bytes';

const PARSERS = { json: parseJson, form: parseForm, multipart: parseMultipart, text: decodeText };

/** The kind of body that a content type stands for. */
export function bodyKind(contentType: unknown): BodyKind {
  if (contentType === 'application/json' || contentType === JSON_TYPE) return 'json';
  if (contentType === undefined) return 'bytes';
  const type = String(contentType).replace(/;.*/, '').trim().toLowerCase();
  if (type === 'application/json' || type.endsWith('+json')) return 'json';
  if (type === 'application/x-www-form-urlencoded') return 'form';
  if (type === 'multipart/form-data') return 'multipart';
  return /^text\/|^application\/(.+\+)?xml$/.test(type) ? 'text' : 'bytes';
}

/** The value that a body stands for, by its content type. Any other type stays bytes. */
export function parseBody(bytes: Bytes, contentType = '', contentEncoding = ''): unknown {
  const kind = bodyKind(contentType);
  if (kind === 'bytes') return bytes;
  if (contentEncoding && contentEncoding.toLowerCase() !== 'identity') {
    throw new RouteError(415, `The content encoding ${contentEncoding} is not supported`, {
      headers: { 'accept-encoding': 'identity' },
    });
  }
  return PARSERS[kind](bytes, contentType);
}

function parseJson(bytes: Uint8Array, contentType: string): unknown {
  const text = decodeText(bytes, contentType);
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new RouteError(400, `The body is not valid JSON: ${(cause as Error).message}`, { cause });
  }
}
