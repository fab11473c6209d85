import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Reply, RouteError } from 'one-track';
import { cached, type Json } from 'one-track-openapi/internal';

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

/**
 * The response for a body with the type of that file name. Its ETag is made from the content, so
 * the router turns it into a 304 if the caller has it already.
 */
export function fileReply(name: string, body: string | Uint8Array, status = 200): Reply {
  const headers = {
    'content-type': typeOf(name),
    'cache-control': 'no-cache',
    'x-content-type-options': 'nosniff',
    'content-security-policy': typeOf(name).startsWith('image/') ? IMAGE_POLICY : undefined,
    etag: `"${createHash('sha256').update(body).digest('base64url').slice(0, 22)}"`,
  };
  return new Reply(body, { status, headers });
}

/** An HTML file of this package's assets folder, and the paths of the assets that it links to. */
export function readPage(name: string): { template: string; linked: string[] } {
  const template = readFileSync(ownFile(name), 'utf8');
  return { template, linked: template.match(/(?<=\?asset=)[\w.-]+/g)?.map(ownFile) ?? [] };
}

/** The path of a file in this package's assets folder. */
export function ownFile(name: string): string {
  return fileURLToPath(new URL(`../../assets/${name}`, import.meta.url));
}

/** The path of a file that a dependency exports. */
export function dependencyFile(specifier: string): string {
  return createRequire(import.meta.url).resolve(specifier);
}

/**
 * Gives a lookup of the bodies in `made`, and of the first of these files with a base name, which
 * is read on first use. A request only picks from the list, so no spelling reaches another file.
 */
export function assetsOf(files: string[], made: Json = {}): (name: string) => Reply {
  const loaded = new Map(Object.entries(made).map(([name, body]) => [name, fileReply(name, body)]));
  return (name) => {
    const file = files.find((each) => basename(each) === name) ?? '';
    if (!file && !loaded.has(name)) throw new RouteError(404);
    const reply = cached(loaded, name, () => fileReply(name, readFileSync(file)));
    // A copy, because a step around the page may change its headers.
    return new Reply(reply.body, reply);
  };
}
