import type { Call } from 'one-track';
import type { CallSettings } from '../command/command.js';
import { type HeaderFields, withQuery } from '../command/fields.js';
import { InputError } from '../exit.js';
import { parseJson } from './text.js';

/** The call that a line of a batch stands for. Throws an error that names `subject`. */
export function readBatchCall(text: string, subject: string, settings: CallSettings): Call {
  const refuse = (problem: string): InputError => new InputError(`${subject} ${problem}`);
  const fields = parseJson(text, subject);
  if (!isObject(fields)) throw refuse('is not an object such as {"path":"/users/7"}');
  const { body, method = body === undefined ? 'GET' : 'POST', ...rest } = fields;
  const { path, headers = {}, encoding, ...others } = rest;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) {
    throw refuse(`has the field "${unknown}"; a call has method, path, headers, body, encoding`);
  }
  if (typeof path !== 'string') throw refuse('needs a "path" that is a string');
  if (typeof method !== 'string') throw refuse('has a "method" that is not a string');
  if (!isHeaders(headers)) throw refuse('has "headers" that are not an object of strings');
  const isBytes = encoding !== undefined;
  if (isBytes && encoding !== 'base64') throw refuse('has an "encoding" other than "base64"');
  if (isBytes && !isBase64(body)) throw refuse('has a "body" that is not base64');

  const type = isBytes ? 'application/octet-stream' : 'application/json';
  return {
    method,
    path: withQuery(path, settings.querystring),
    headers: Object.fromEntries([
      ...(body === undefined ? [] : [['content-type', type]]),
      ...Object.entries(settings.headers),
      ...Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]),
    ]),
    body: isBytes ? Buffer.from(body as string, 'base64') : body,
  };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isHeaders(value: unknown): value is HeaderFields {
  const isText = (item: unknown): boolean => typeof item === 'string';
  return isObject(value) && Object.values(value).flat().every(isText);
}

/** Node's decoder skips what is not base64, so only the way back can tell. */
function isBase64(value: unknown): boolean {
  return typeof value === 'string' && Buffer.from(value, 'base64').toString('base64') === value;
}
