// How a request and a response are written as a line of JSON.
import { isUtf8 } from 'node:buffer';
import type { Answer, Call } from 'one-track';
import { bodyKind, isRecord, readPayload, STRING } from 'one-track/internal';
import type { Running } from '../actions/request.js';
import { type Options, withQuery } from '../arguments.js';
import { InputError } from '../exit.js';
import { parseJson } from '../input.js';
import { jsonOf } from '../output.js';

/** The most that `--batch` holds in memory for one input line, or for one response stream. */
export const BATCH_LIMIT = { bytes: 64 * 1024 * 1024, text: '64 MiB' };

/** The request that a line of a batch stands for. Throws an error that names `subject`. */
export function readBatchRequest(text: string, subject: string, options: Options): Call {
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

function isHeaders(value: unknown): value is Record<string, string | string[]> {
  return isRecord(value) && Object.values(value).flat().every(STRING.accepts);
}

/** Node's decoder skips what is not base64, so the test is whether the value survives a round trip. */
function isBase64(value: unknown): boolean {
  return typeof value === 'string' && Buffer.from(value, 'base64').toString('base64') === value;
}

/** A response as one line of JSON. Rejects if its stream fails or is too long. */
export async function formatBatchLine(
  response: Answer,
  { include }: Options,
  running: Running,
): Promise<string> {
  const { status, payload } = response;
  const head = { status, headers: include ? response.headers : undefined };
  const json = jsonOf(response);
  // Spliced in, so that the body is not serialised a second time.
  if (json !== undefined) return `${JSON.stringify(head).slice(0, -1)},"body":${json}}`;
  if (typeof payload !== 'object') return JSON.stringify({ ...head, body: payload });
  const chunks = await readPayload(payload, BATCH_LIMIT.bytes, running.signal);
  if (!chunks) {
    throw new RangeError(`The response is over ${BATCH_LIMIT.text}. Request it without --batch`);
  }
  const bytes = Buffer.concat(chunks);
  return JSON.stringify(
    bodyKind(response.headers['content-type']) !== 'bytes' && isUtf8(bytes)
      ? { ...head, body: bytes.toString() }
      : { ...head, body: bytes.toString('base64'), encoding: 'base64' },
  );
}
