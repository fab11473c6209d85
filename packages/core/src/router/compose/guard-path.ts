import { expressionFor } from '../paths/capture.js';
import { type Form, isWildcard, PARAM, parsePattern } from '../paths/pattern.js';
import { readRequestPath } from '../paths/request-path.js';
import { foldCase } from '../paths/text.js';

/** Whether a route's requests lie under a guard's path, as far as the two patterns tell. */
export type Reach = 'always' | 'sometimes' | 'never';

/** The path of a `use` step. It errs on the side of running the step. */
export class GuardPath {
  readonly #forms: readonly Form[];
  #expressions: readonly RegExp[] | undefined;

  constructor(pattern: string) {
    this.#forms = parsePattern(pattern, false);
  }

  /** How a route's requests relate to this path. `never` does not hold for an ambiguous path. */
  reach(route: readonly Form[]): Reach {
    const reaches = route.map((form) => this.#forms.map((guard) => compare(guard, form)));
    if (reaches.every((row) => row.includes('always'))) return 'always';
    return reaches.flat().every((reach) => reach === 'never') ? 'never' : 'sometimes';
  }

  /** Whether any reading of a request's path lies under this one. */
  covers(readings: readonly string[]): boolean {
    this.#expressions ??= this.#forms.map((form) => expressionFor(form, false));
    return this.#expressions.some((expression) => readings.some((path) => expression.test(path)));
  }
}

/** Whether a file system, a proxy or a URL parser might read this path differently from the matcher. */
export function isAmbiguous(path: string): boolean {
  return /%2[ef]|\/\/|(^|\/)\.\.?([/?]|$)/i.test(path);
}

/** The ways a request's path may be understood by whatever a handler passes it on to, in lower case. */
export function readingsOf(path: string): string[] {
  const { key, text } = readRequestPath(path);
  if (!isAmbiguous(path)) return [foldCase(key)];
  return [...new Set([key, text])].flatMap((spelling) => {
    const segments = foldCase(spelling).split('/').slice(1);
    const filled = segments.filter(Boolean);
    // A file system drops empty segments before it applies `..`; a URL parser does not.
    const readings = [segments, filled, withoutDots(filled), withoutDots(segments).filter(Boolean)];
    return readings.map((reading) => `/${reading.join('/')}`);
  });
}

function withoutDots(segments: readonly string[]): string[] {
  const kept: string[] = [];
  for (const segment of segments) {
    if (segment === '..') kept.pop();
    else if (segment !== '.') kept.push(segment);
  }
  return kept;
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
