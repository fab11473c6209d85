import { RouteError } from 'one-track';
import { parseForm, parseMultipart } from './forms.js';
import { decodeText } from './text.js';

type Parser = (bytes: Uint8Array<ArrayBuffer>, contentType: string) => unknown;

const PARSERS: readonly [mediaType: RegExp, parse: Parser][] = [
  [/^application\/json$|\+json$/, parseJson],
  [/^application\/x-www-form-urlencoded$/, parseForm],
  [/^multipart\/form-data$/, parseMultipart],
  [/^text\/|^application\/(.+\+)?xml$/, decodeText],
];

/** The value that a body stands for, by its content type. Any other type stays bytes. */
export function parseBody(bytes: Uint8Array<ArrayBuffer>, headers: Headers): unknown {
  const contentType = headers.get('content-type') ?? '';
  const mediaType = contentType.replace(/;.*/, '').trim().toLowerCase();
  const parse = PARSERS.find(([pattern]) => pattern.test(mediaType))?.[1];
  if (!parse) return bytes;
  const coding = headers.get('content-encoding');
  if (coding && coding.toLowerCase() !== 'identity') {
    throw new RouteError(415, `The content encoding ${coding} is not supported`, {
      headers: { 'accept-encoding': 'identity' },
    });
  }
  return parse(bytes, contentType);
}

function parseJson(bytes: Uint8Array, contentType: string): unknown {
  const text = decodeText(bytes, contentType);
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new RouteError(400, `The body is not valid JSON: ${(cause as Error).message}`, { cause });
  }
}
