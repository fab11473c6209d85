import { captureFirst, type PathValues } from '../paths/capture.js';
import { type Form, isWildcard, PARAM, parsePattern } from '../paths/pattern.js';
import {
  decodeEscapes,
  ESCAPED_SLASH,
  foldCase,
  readRequestPath,
  splitQuery,
} from '../paths/text.js';

/** Whether a route's requests lie under a guard's path, as far as the two patterns tell. */
type Reach = 'always' | 'sometimes' | 'never';

/** The path of a `use` step. It errs on the side of running the step. */
export class GuardPath {
  readonly #forms: readonly Form[];

  constructor(readonly pattern: string) {
    this.#forms = parsePattern(pattern, false).map((form) => ({ ...form, isPrefix: true }));
  }

  /** How a route's requests relate to this path. `never` does not hold for an ambiguous path. */
  reach(route: readonly Form[]): Reach {
    const reaches = route.map((form) => this.#forms.map((guard) => compare(guard, form)));
    if (reaches.every((row) => row.includes('always'))) return 'always';
    return reaches.flat().every((reach) => reach === 'never') ? 'never' : 'sometimes';
  }

  /** Whether a route with this pattern may lack one of this path's parameters, or have it elsewhere. */
  addsParamsTo(route: string): boolean {
    const hasParams = this.#forms.some(({ keys }) => keys.length > 0);
    return hasParams && !`${route}/`.startsWith(`${this.pattern}/`);
  }

  /** The values of this path's parameters in the first reading that lies under it, if one does. */
  match(readings: readonly string[]): PathValues | undefined {
    for (const key of readings) {
      const values = captureFirst(this.#forms, { key, text: key.replaceAll(ESCAPED_SLASH, '/') });
      if (values) return values;
    }
    return undefined;
  }
}

function compare(guard: Form, route: Form): Reach {
  let reach: Reach = 'always';
  for (const [index, wanted] of guard.segments.entries()) {
    const segment = route.segments[index];
    if (segment === undefined) return 'never';
    if (isWildcard(wanted) || isWildcard(segment)) return 'sometimes';
    if (typeof wanted === 'string' && typeof segment === 'string') {
      if (wanted !== foldCase(segment)) return 'never';
    } else if (wanted !== PARAM || segment === '') {
      reach = 'sometimes';
    }
  }
  return reach;
}

// A handler may pass its path to a file system or another server, which reads it in its own way.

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
