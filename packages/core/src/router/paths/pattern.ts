import { type Key, parse, pathToRegexp, type Text, type Token } from 'path-to-regexp';
import { decodeKeepingSegments, foldCase } from './text.js';

/** The kinds of segment that are not literal. A lower number is more specific. */
export const MIXED = 1;
/** A segment that is one parameter and nothing else. */
export const PARAM = 2;
/** A segment with a wildcard and something more, as in `*path.json`. */
const MIXED_WILDCARD = 3;
/** A segment that is one wildcard and nothing else. */
export const WILDCARD = 4;

/** A literal segment's decoded text, or the kind of any other. */
export type Segment =
  string | typeof MIXED | typeof PARAM | typeof MIXED_WILDCARD | typeof WILDCARD;

/** One way to write a pattern out, with each optional group either present or absent. */
export interface Form {
  readonly tokens: readonly (Text | Key)[];
  readonly segments: readonly Segment[];
  readonly keys: readonly Key[];
  /** When false, the literal text is folded to lower case, and so must a path be. */
  readonly sensitive: boolean;
  /** It matches the start of a path, up to the end of a segment. */
  readonly isPrefix?: boolean;
}

const MAX_FORMS = 256;

/** Every form of a pattern, in path-to-regexp's order of preference. Throws on a bad pattern. */
export function parsePattern(pattern: string, sensitive: boolean): Form[] {
  return expandGroups(parseTokens(pattern)).map((tokens) => toForm(tokens, sensitive));
}

/** path-to-regexp's tokens for a pattern, with errors that show the supported syntax. */
function parseTokens(pattern: string): readonly Token[] {
  try {
    return parse(pattern).tokens;
  } catch (cause) {
    const reason = (cause as Error).message.split(`: ${pattern}`)[0];
    throw new TypeError(`${reason}. ${adviceFor(pattern)}`, { cause });
  }
}

/** Whether a segment may span several segments of a path. */
export function isWildcard(segment: Segment | undefined): boolean {
  return segment === WILDCARD || segment === MIXED_WILDCARD;
}

/** A string that two forms of a method share when they match the same paths, whatever their names. */
export function shapeOf(method: string, form: Form): string {
  const parts = form.tokens.map((token) => (token.type === 'text' ? token.value : token.type[0]));
  parts.push(form.sensitive ? '' : '~', method);
  return parts.join('\0');
}

function adviceFor(pattern: string): string {
  const [, separator, name, modifier] = /([/.]?):(\w+)([?*+])/.exec(pattern) ?? [];
  if (modifier === '?') return `Write an optional parameter as {${separator}:${name}}`;
  if (modifier === '*') return `Write any number of segments as {/*${name}}`;
  if (modifier === '+') return `Write one or more segments as /*${name}`;
  if (/\(\.[*+]\)|\*(?![\p{ID_Start}$_"])/u.test(pattern)) {
    return 'Give the wildcard a name: /*rest, or {/*rest} if it may be empty';
  }
  return 'A pattern has :name, *name and {optional} parts; escape other signs, such as ( or +, with a backslash';
}

function expandGroups(tokens: readonly Token[]): (Text | Key)[][] {
  let forms: (Text | Key)[][] = [[]];
  for (const token of tokens) {
    if (token.type !== 'group') {
      for (const form of forms) form.push(token);
      continue;
    }
    const choices = [...expandGroups(token.tokens), []];
    if (forms.length * choices.length > MAX_FORMS) {
      throw new TypeError(`The optional groups combine in more than ${MAX_FORMS} ways`);
    }
    forms = forms.flatMap((form) => choices.map((choice) => [...form, ...choice]));
  }
  return forms;
}

function toForm(written: readonly (Text | Key)[], sensitive: boolean): Form {
  const tokens = normalise(written, sensitive);
  const keys = tokens.filter((token) => token.type !== 'text');
  const names = new Set<string>();
  for (const { name } of keys) {
    if (name === '__proto__') throw new TypeError('A parameter cannot be named __proto__');
    if (names.has(name)) {
      throw new TypeError(
        `The parameter "${name}" stands twice in the path. Each parameter needs a name of its own`,
      );
    }
    names.add(name);
  }
  const segments = toSegments(tokens);
  // The library rejects what it cannot match safely, such as two parameters with nothing between.
  if (segments.includes(MIXED) || segments.includes(MIXED_WILDCARD)) pathToRegexp({ tokens });
  // Copies, because an array that has grown keeps spare room, which adds up over a large table.
  return { tokens: tokens.slice(), segments, keys: keys.slice(), sensitive };
}

/** Gives a form the spelling of a request's path: decoded, with a leading slash and no trailing one. */
function normalise(written: readonly (Text | Key)[], sensitive: boolean): (Text | Key)[] {
  const tokens: (Text | Key)[] = [];
  let text = '';
  const endText = (last: boolean): void => {
    if (tokens.length === 0 && !text.startsWith('/')) text = `/${text}`;
    if (last && text.endsWith('/')) text = text.slice(0, -1);
    const value = decodeLiteral(text);
    if (value) tokens.push({ type: 'text', value: sensitive ? value : foldCase(value) });
    text = '';
  };
  for (const token of written) {
    if (token.type === 'text') {
      text += token.value;
    } else {
      endText(false);
      tokens.push(token);
    }
  }
  endText(true);
  return tokens;
}

function decodeLiteral(text: string): string {
  try {
    return decodeKeepingSegments(text);
  } catch {
    throw new TypeError('The path has a broken percent escape; write a percent sign as %25');
  }
}

function toSegments(tokens: readonly (Text | Key)[]): Segment[] {
  const segments: Segment[] = [];
  let current: Segment = '';
  for (const token of tokens) {
    if (token.type !== 'text') {
      current = combine(current, token.type === 'param' ? PARAM : WILDCARD);
      continue;
    }
    const parts = token.value.split('/');
    if (parts[0]) current = combine(current, parts[0]);
    for (let index = 1; index < parts.length; index++) {
      segments.push(current);
      current = parts[index] as string;
    }
  }
  segments.push(current);
  // What stands before the leading slash is no segment.
  return segments.slice(1);
}

function combine(start: Segment, part: Segment): Segment {
  if (start === '') return part;
  return isWildcard(start) || isWildcard(part) ? MIXED_WILDCARD : MIXED;
}

/** Joins patterns into one with a leading slash and no trailing one. The root is `/`. */
export function joinPaths(base: string, path: string): string {
  return asSuffix(base) + asSuffix(path) || '/';
}

function asSuffix(path: string): string {
  const rooted = /^\{*\//.test(path) ? path : `/${path}`;
  // `//` ends in an empty segment, which must survive being joined again.
  return rooted.endsWith('/') && !rooted.endsWith('//') ? rooted.slice(0, -1) : rooted;
}
