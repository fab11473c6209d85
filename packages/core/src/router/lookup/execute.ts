import type { Match, Route } from '../types/route.js';
import { MAX_VALUES, Op, type Program } from './program.js';

// The start and end of each value. One buffer serves all lookups, as none can interrupt another.
const offsets = new Int32Array(MAX_VALUES * 2);

/** Up to this length a value is read faster by a loop than by calls into the engine. */
const SHORT_VALUE = 12;
const PERCENT = 37;
const QUESTION_MARK = 63;

/**
 * Runs a program on a path as it was sent; `key` is that path in the program's letter case.
 * A match is the one that `walk` would give. `undefined` only means that `walk` must decide.
 */
export function execute(program: Program, key: string, path: string): Match | undefined {
  const { literals } = program;
  const literal = key.length < literals.length ? literals[key.length] : undefined;
  if (literal !== undefined && literal.path === key) return { route: literal.route, params: {} };
  return runCode(program, key, path);
}

function runCode(
  { code, routes, builders }: Program,
  key: string,
  path: string,
): Match | undefined {
  const end = key.length;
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
      offsets[taken++] = at;
      at = valueEnd(key, at);
      if (at < 0) return undefined;
      offsets[taken++] = at;
      if (at < end) {
        // What follows is known to be a slash, so neither that nor an end needs checking.
        next += code[next] === Op.End ? 3 : 1;
        at++;
      }
      continue;
    }
    if (operation === Op.End) {
      if (at !== end) {
        next++;
        continue;
      }
      const outcome = code[next] as number;
      const params = builders[outcome]?.(path, offsets);
      return params && { route: routes[outcome] as Route, params };
    }
    if (operation === Op.Switch) {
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

/** Where the segment at `start` ends, or -1 if it is empty or the path may need decoding. */
function valueEnd(key: string, start: number): number {
  const stop = Math.min(key.length, start + SHORT_VALUE);
  let at = start;
  for (; at < stop; at++) {
    const character = key.charCodeAt(at);
    if (character === Op.Slash) return at > start ? at : -1;
    if (character === PERCENT || character === QUESTION_MARK) return -1;
  }
  if (at === key.length) return at > start ? at : -1;
  if (key.includes('%', at) || key.includes('?', at)) return -1;
  const slash = key.indexOf('/', at);
  return slash < 0 ? key.length : slash;
}
