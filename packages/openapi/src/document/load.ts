import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describeValue } from 'one-track/internal';
import { isObject, type Json } from 'one-track-validate/internal';
import { bundle } from './bundle.js';
import { readFolder } from './folder.js';
import { readData, withParsers } from './read.js';
import { Sources } from './sources.js';

/** A document as an object, or the path or `file:` URL of a YAML or JSON file or of a folder. */
export type ApiDoc = string | URL | object;

/** A Swagger 2.0 or OpenAPI 3.0, 3.1 or 3.2 document. */
export type OpenAPIDocument = Json;

/**
 * Reads a document and the files that it refers to, and returns them as one object that JSON can hold.
 *
 * It keeps its version: Swagger 2.0 has `swagger: '2.0'` and `definitions`, while OpenAPI 3 has
 * `openapi` and `components`. Outside examples and `x-` fields, each `$ref` names a whole component
 * of the result, such as `#/definitions/Pet` or `#/components/parameters/Page`; a path item is never
 * a `$ref`. An object that is given is not changed, but shares its parts with the result.
 *
 * @example
 * ```js
 * import { loadDocument } from 'one-track-openapi';
 *
 * const document = await loadDocument('examples/petstore/api');
 * Object.keys(document.definitions); // => ['Error', 'Pet']
 * ```
 */
export function loadDocument(apiDoc: ApiDoc): Promise<OpenAPIDocument> {
  return withParsers(() => {
    const sources = openSources(apiDoc);
    const version = versionOf(sources.root.value, sources.root.file);
    const document = { ...bundle(sources), ...version };
    const { info } = document;
    if (typeof info?.version !== 'number') return document;
    return { ...document, info: { ...info, version: String(info.version) } };
  });
}

/** The absolute path for a path or a `file:` URL. */
export function toPath(location: string | URL): string {
  const text = String(location);
  if (text.startsWith('file:')) return fileURLToPath(text);
  if (!/^https?:\/\//i.test(text)) return resolve(text);
  throw new TypeError(`${text} is not fetched. Save a copy, and give that file`);
}

function openSources(apiDoc: ApiDoc): Sources {
  if (isObject(apiDoc)) return new Sources(apiDoc);
  if (typeof apiDoc !== 'string' && !(apiDoc instanceof URL)) {
    const given = apiDoc instanceof Promise ? 'a promise' : describeValue(apiDoc);
    throw new TypeError(`apiDoc must be a document, a file or a folder, not ${given}`);
  }
  const path = toPath(apiDoc);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new Error(`apiDoc ${path} does not exist`);
  return stats.isDirectory() ? readFolder(path) : new Sources(readData(path), path);
}

/** The field that tells the version, as the string that it should have been. */
function versionOf(document: unknown, file = 'apiDoc'): Json {
  const { swagger, openapi } = isObject(document) ? document : ({} as Json);
  if (/^2(\.0)?$/.test(swagger)) return { swagger: '2.0' };
  const parts = swagger === undefined && /^3(?:(\.[012])(\.\d.*)?)?$/.exec(openapi);
  if (parts) return { openapi: `3${parts[1] ?? '.0'}${parts[2] ?? '.0'}` };
  const found = swagger ?? openapi;
  throw new Error(
    found === undefined
      ? `${file} is not an OpenAPI document: it has no field "openapi" or "swagger"`
      : `${file} has the version ${describeValue(found)}. The supported versions are Swagger 2.0 and OpenAPI 3.0, 3.1 and 3.2`,
  );
}
