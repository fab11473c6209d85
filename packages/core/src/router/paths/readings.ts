// A handler may pass its path to a file system or another server, which reads it in its own way.
import { readRequestPath } from './request-path.js';
import { decodeEscapes, ESCAPED_SLASH, splitQuery } from './text.js';

/** `.`, `..`, `//`, and what a URL parser drops, decodes or takes for a separator, escaped or not. */
const AMBIGUOUS = /%(?:[01]|2[035ef]|3f|5c)|[\0- #\\]|\/\/|(?:^|\/)\.\.?(?:\/|$)/i;
/** Most paths are this simple, and it is the quicker test. */
const PLAIN = /^(?:\/[\w-]+)*(?:\?|$)/;

const LENIENT = new TextDecoder('utf-8', { ignoreBOM: true });

/** Whether a file system, a proxy or a URL parser might read this path differently from the matcher. */
export function isAmbiguous(path: string): boolean {
  return !PLAIN.test(path) && AMBIGUOUS.test(splitQuery(path)[0]);
}

/**
 * The ways in which a request's path may be understood, beginning with the matcher's. `root` counts
 * the segments before the route's wildcard, whose value may be resolved without them.
 */
export function readingsOf(path: string, root: number): string[] {
  const { key, text } = readRequestPath(path);
  if (!isAmbiguous(path)) return [key];
  const forwarded = [path.startsWith('/') ? path : `/${path}`, text].flatMap(asUrlPaths);
  const readings = [...new Set([key, text, ...forwarded])].flatMap((spelling) => {
    const segments = spelling.split('/').slice(1);
    const filled = segments.filter(Boolean);
    // A file system drops empty segments before it applies `..`; a URL parser does not.
    const resolved = [0, root].flatMap((floor) => [
      withoutDots(filled, floor),
      withoutDots(segments, floor),
    ]);
    return [segments, filled, ...resolved].map((reading) => `/${reading.join('/')}`);
  });
  return [...new Set(readings)];
}

/** What a server gets when this is put into a URL, with `%2F` as a character and as a separator. */
function asUrlPaths(text: string): string[] {
  const sent = text
    .replace(/[?#].*|(?<![\0- ])[\0- ]+$/s, '')
    .replace(/[\t\n\r]/g, '')
    .replaceAll('\\', '/');
  const key = decodeEscapes(sent.replace(/%2f/gi, ESCAPED_SLASH), (bytes) => LENIENT.decode(bytes));
  return [key, key.replaceAll(ESCAPED_SLASH, '/').replaceAll('\\', '/')];
}

function withoutDots(segments: readonly string[], floor: number): string[] {
  const kept = segments.slice(0, floor);
  for (const segment of segments.slice(floor)) {
    if (segment === '..' && kept.length > floor) kept.pop();
    else if (segment !== '.' && segment !== '..') kept.push(segment);
  }
  return kept.filter(Boolean);
}
