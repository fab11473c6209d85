import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { decodeFile } from 'one-track/internal';
import { loadDocument } from 'one-track-openapi';
import { parseJson } from 'one-track-openapi/internal';
import { asData } from './data.js';
import type { Api } from './model.js';
import { isOpenAPI, readOpenAPI } from './openapi.js';
import { readSmartdoc } from './smartdoc.js';

/** Reads the option `spec`. Without one, the API is empty. */
export async function loadApi(spec: object | string | undefined): Promise<Api> {
  if (spec === undefined) return readSmartdoc({ title: 'Manual' });
  const location = spec instanceof URL || typeof spec === 'string' ? String(spec) : undefined;
  if (location && /^https?:/i.test(location)) {
    throw new TypeError(`The spec ${location} is not fetched. Save a copy, and give that file`);
  }
  const source = location?.startsWith('file:') ? fileURLToPath(location) : (location ?? spec);
  const isFile = typeof source === 'string';
  if (!isFile || /\.json$/i.test(source)) {
    const data = asData(isFile ? await readJson(source) : source);
    if (data.type === 'application') return readSmartdoc(data);
    if (!isOpenAPI(data)) {
      throw new TypeError(
        `${isFile ? source : 'The spec of manual()'} is neither an OpenAPI document (with the ` +
          'field openapi or swagger) nor a smartdoc specification (with type: "application")',
      );
    }
  }
  return readOpenAPI(asData(await loadDocument(source)));
}

async function readJson(file: string): Promise<unknown> {
  const text = decodeFile(await readFile(file), file);
  try {
    return parseJson(text);
  } catch (cause) {
    throw new SyntaxError(`${file} is not valid JSON: ${(cause as Error).message}`, { cause });
  }
}
