import { MAX_VALUES, Op, type Program } from './program.js';
import type { Hit } from './walk.js';

// The start and end of each value. One buffer serves all lookups, as none can interrupt another.
const offsets = new Int32Array(MAX_VALUES * 2);

/**
 * Runs a program on a path as it was sent; `key` is that path in the program's letter case.
 * A hit is the one that `walk` would give. `undefined` only means that `walk` must decide.
 */
export function execute<Route>(
  { code, outcomes, literals }: Program<Route>,
  key: string,
  path: string,
): Hit<Route> | undefined {
  const end = key.length;
  const literal = end < literals.length ? literals[end] : undefined;
  if (literal !== undefined && literal.path === key) return { route: literal.route, params: {} };

  let next = 0;
  let at = 0;
  let taken = 0;
  // Only the latest alternative is kept: backing out twice is rare enough to leave to `walk`.
  let otherwise = 0;
  let otherwiseAt = 0;
  let otherwiseTaken = 0;
  for (;;) {
    let operation = code[next++] as number;
    while (operation >= 0 && at < end && key.charCodeAt(at) === operation) {
      at++;
      operation = code[next++] as number;
    }
    if (operation === Op.Value) {
      const start = at;
      at = key.indexOf('/', start);
      if (at < 0) at = end;
      if (at > start) {
        offsets[taken++] = start;
        offsets[taken++] = at;
        continue;
      }
    } else if (operation === Op.End) {
      if (at !== end && (at !== end - 1 || key.charCodeAt(at) !== Op.Slash)) {
        next++;
        continue;
      }
      const outcome = outcomes[code[next] as number];
      if (outcome === undefined) return undefined;
      if (taken === 0) return { route: outcome.route, params: {} };
      if (key.indexOf('%') >= 0 || key.indexOf('?') >= 0) return undefined;
      return { route: outcome.route, params: outcome.build(path, offsets) };
    } else if (operation === Op.Switch) {
      const character = at < end ? key.charCodeAt(at) : Op.Slash;
      const last = next + 2 * (code[next] as number);
      for (next++; next < last && code[next] !== character; ) next += 2;
      if (next < last) {
        next = code[next + 1] as number;
        if (character !== Op.Slash) at++;
        continue;
      }
    } else if (operation === Op.Try) {
      otherwise = code[next++] as number;
      otherwiseAt = at;
      otherwiseTaken = taken;
      continue;
    }
    if (otherwise === 0) return undefined;
    next = otherwise;
    at = otherwiseAt;
    taken = otherwiseTaken;
    otherwise = 0;
  }
}
