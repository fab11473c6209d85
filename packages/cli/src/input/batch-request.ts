import type { Call } from 'one-track';
import { isRecord } from 'one-track/internal';
import { type HeaderFields, type RequestOptions, withQuery } from '../arguments/request-options.js';
import { InputError } from '../exit.js';
import { parseJson } from './text.js';

/** The request that a line of a batch stands for. Throws an error that names `subject`. */
export function readBatchRequest(text: string, subject: string, options: RequestOptions): Call {
  const invalid = (issue: string): InputError => new InputError(`${subject} ${issue}`);
  const fields = parseJson(text, subject);
  if (!isRecord(fields))
    throw invalid('is not an object such as {"path":"/users/7"}. --batch reads JSON Lines');
  const { body, method = body === undefined ? 'GET' : 'POST', ...rest } = fields;
  const { path, headers = {}, encoding, ...others } = rest;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) {
    throw invalid(
      `has the field "${unknown}"; a request has method, path, headers, body, encoding`,
    );
  }
  if (typeof path !== 'string') throw invalid('needs a "path" that is a string');
  if (typeof method !== 'string') throw invalid('has a "method" that is not a string');
  if (!isHeaders(headers)) throw invalid('has "headers" that are not an object of strings');
  const isBytes = encoding !== undefined;
  if (isBytes && encoding !== 'base64') throw invalid('has an "encoding" other than "base64"');
  if (isBytes && !isBase64(body)) throw invalid('has a "body" that is not base64');

  const type = isBytes ? 'application/octet-stream' : 'application/json';
  return {
    method,
    path: withQuery(path, options.querystring),
    headers: Object.fromEntries([
      ...(body === undefined ? [] : [['content-type', type]]),
      ...Object.entries(options.headers),
      ...Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]),
    ]),
    body: isBytes ? Buffer.from(body as string, 'base64') : body,
  };
}

function isHeaders(value: unknown): value is HeaderFields {
  const isString = (item: unknown): boolean => typeof item === 'string';
  return isRecord(value) && Object.values(value).flat().every(isString);
}

/** Node's decoder skips what is not base64, so the test is whether the value survives a round trip. */
function isBase64(value: unknown): boolean {
  return typeof value === 'string' && Buffer.from(value, 'base64').toString('base64') === value;
}
