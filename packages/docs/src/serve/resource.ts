import { createHash } from 'node:crypto';
import { extname } from 'node:path';
import { Reply } from 'one-track';

/** Something to send, with what a browser needs to cache it. */
export interface Resource {
  readonly body: string | Uint8Array;
  readonly type: string;
  readonly etag: string;
}

const TYPES = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.css', 'text/css; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.json', 'application/json; charset=utf-8'],
  ['.avif', 'image/avif'],
  ['.gif', 'image/gif'],
  ['.jpeg', 'image/jpeg'],
  ['.jpg', 'image/jpeg'],
  ['.png', 'image/png'],
  ['.svg', 'image/svg+xml'],
  ['.webp', 'image/webp'],
]);

// An SVG opened in a tab of its own is a document, and could run script in the API's origin.
const IMAGE_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; sandbox";

/** The content type that goes with a file's name. */
export function typeOf(name: string): string {
  return TYPES.get(extname(name).toLowerCase()) ?? 'application/octet-stream';
}

/** A body with the type of that file name, and a validator made from its content. */
export function resource(name: string, body: string | Uint8Array): Resource {
  const etag = `"${createHash('sha256').update(body).digest('base64url').slice(0, 22)}"`;
  return { body, type: typeOf(name), etag };
}

/** The response for a resource. The router turns it into a 304 if the caller has it already. */
export function send({ body, type, etag }: Resource, status = 200): Reply {
  const headers = {
    'content-type': type,
    'cache-control': 'no-cache',
    'x-content-type-options': 'nosniff',
    'content-security-policy': type.startsWith('image/') ? IMAGE_POLICY : undefined,
    etag,
  };
  return new Reply(body, { status, headers });
}
