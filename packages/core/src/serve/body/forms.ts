import { RouteError } from '../../base/route-error.js';
import { type Fields, gatherFields } from '../../base/values.js';
import { decodeEscapes } from '../../router/paths/text.js';
import type { Bytes } from './limit.js';
import { declaredCharset, decodeText, markedEncoding, strictDecoder } from './text.js';

const CR = 13;
const LF = 10;
const DASH = 45;
const MAX_HEADER_BYTES = 16_384;
const BLANK_LINE = Uint8Array.of(CR, LF, CR, LF);
const PARAMETER = /;\s*([^\s=;]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"|([^;]*))/g;

/** A form's fields. URLSearchParams would not do: it reads any escape as UTF-8, valid or not. */
export function parseForm(bytes: Uint8Array, contentType: string): Fields<string> {
  const charset = declaredCharset(contentType);
  const decode = strictDecoder(charset, true);
  // In a charset such as Shift_JIS, one byte of a character may be escaped and the other not.
  const isUnicode = markedEncoding(bytes) || /^utf/i.test(charset);
  const text = isUnicode ? decodeText(bytes, contentType) : toByteString(bytes);
  const read = (sent: string): string => {
    const spaced = sent.replaceAll('+', ' ');
    return isUnicode
      ? decodeEscapes(spaced, decode)
      : decode(fromByteString(decodeEscapes(spaced, toByteString)));
  };
  const pairs = text.split('&').filter(Boolean);
  return gatherFields(
    pairs.map((pair) => {
      const [name = '', ...value] = pair.split('=');
      return [read(name), read(value.join('='))];
    }),
  );
}

/**
 * A multipart form's fields, with each file as a `File`. The platforms' own `formData()` rejects
 * what common clients write, such as unquoted names.
 */
export function parseMultipart(bytes: Bytes, contentType: string): Fields<string | File> {
  const boundary = parametersOf(contentType).get('boundary');
  if (!boundary) throw invalid('its content type names no boundary');
  return gatherFields(splitParts(bytes, boundary).map(readPart));
}

function splitParts(bytes: Bytes, boundary: string): Bytes[] {
  const delimiter = new TextEncoder().encode(`\r\n--${boundary}`);
  const parts: Bytes[] = [];
  let partStart: number | undefined;
  // The first delimiter needs no line break before it.
  let at = standsAt(bytes, delimiter.subarray(2), 0) ? -2 : indexOf(bytes, delimiter, 0);
  while (at !== -1) {
    let end = at + delimiter.length;
    const isLast = bytes[end] === DASH && bytes[end + 1] === DASH;
    if (isLast) end += 2;
    while (bytes[end] === 32 || bytes[end] === 9) end++;
    // A line that only begins like a delimiter is content.
    const endsLine = bytes[end] === CR && bytes[end + 1] === LF;
    if (endsLine || (isLast && (end === bytes.length || bytes[end] === LF))) {
      if (partStart !== undefined) parts.push(bytes.subarray(partStart, at));
      if (isLast) return parts;
      end += 2;
      partStart = end;
    }
    at = indexOf(bytes, delimiter, end);
  }
  throw invalid('it does not end with its boundary');
}

function readPart(part: Bytes): [name: string, value: string | File] {
  const headEnd = indexOf(part.subarray(0, MAX_HEADER_BYTES), BLANK_LINE, 0);
  if (headEnd < 0)
    throw invalid(`the headers of a part do not end within ${MAX_HEADER_BYTES} bytes`);
  const lines = new TextDecoder().decode(part.subarray(0, headEnd)).split(/\r\n(?![ \t])/);
  const header = (name: string): string | undefined =>
    lines
      .find((line) => line.toLowerCase().startsWith(`${name}:`))
      ?.slice(name.length + 1)
      .trim();
  const disposition = parametersOf(header('content-disposition') ?? '');
  const name = nameIn(disposition, 'name');
  if (name === undefined) throw invalid('a part has no name');
  const filename = nameIn(disposition, 'filename');
  const type = header('content-type') ?? 'text/plain';
  const sent = part.subarray(headEnd + BLANK_LINE.length);
  const content =
    header('content-transfer-encoding')?.toLowerCase() === 'base64' ? fromBase64(sent) : sent;
  if (filename !== undefined) return [name, new File([content], filename, { type })];
  const decode = strictDecoder(declaredCharset(type), true);
  try {
    return [name, decode(content)];
  } catch (error) {
    const advice = `in the part ${JSON.stringify(name)}. To send a file, give the part a filename`;
    throw new RouteError(400, `${(error as Error).message} ${advice}`, { cause: error });
  }
}

function parametersOf(header: string): Map<string, string> {
  const found = [...header.matchAll(PARAMETER)];
  return new Map(
    found.map(([, key = '', quoted, bare = '']) => [
      key.toLowerCase(),
      quoted?.replaceAll('\\"', '"') ?? bare.trim(),
    ]),
  );
}

/** A name as RFC 8187 encodes it (`filename*=utf-8''a%20b`), or else as browsers do. */
function nameIn(parameters: Map<string, string>, key: string): string | undefined {
  const [, charset, encoded] = /^([\w-]+)'[^']*'(.*)$/.exec(parameters.get(`${key}*`) ?? '') ?? [];
  if (!charset || encoded === undefined)
    return parameters.get(key)?.replace(/%(?:22|0D|0A)/gi, decodeURIComponent);
  return decodeEscapes(encoded, strictDecoder(charset, true));
}

function fromBase64(bytes: Bytes): Bytes {
  try {
    return fromByteString(atob(new TextDecoder().decode(bytes)));
  } catch {
    throw invalid('a part is not the base64 that it claims to be');
  }
}

/** Both needles begin with a CR, which they hold at most twice, so the search takes linear time. */
function indexOf(bytes: Bytes, needle: Uint8Array, from: number): number {
  let at = bytes.indexOf(CR, from);
  while (at >= 0 && !standsAt(bytes, needle, at)) at = bytes.indexOf(CR, at + 1);
  return at;
}

function standsAt(bytes: Bytes, needle: Uint8Array, at: number): boolean {
  return needle.every((byte, offset) => bytes[at + offset] === byte);
}

function invalid(reason: string): RouteError {
  return new RouteError(400, `The body is not a valid multipart form: ${reason}`);
}

/** The bytes of a string in which each character is one byte. */
function fromByteString(text: string): Bytes {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

function toByteString(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
}
