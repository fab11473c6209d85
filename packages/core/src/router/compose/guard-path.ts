import { captureFirst, type PathValues } from '../paths/capture.js';
import { type Form, isWildcard, PARAM, parsePattern } from '../paths/pattern.js';
import { ESCAPED_SLASH, foldCase } from '../paths/text.js';

/** Whether a route's requests lie under a guard's path, as far as the two patterns tell. */
export type Reach = 'always' | 'sometimes' | 'never';

/** The path of a `use` step. It errs on the side of running the step. */
export class GuardPath {
  readonly pattern: string;
  readonly #forms: readonly Form[];

  constructor(pattern: string) {
    this.pattern = pattern;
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
