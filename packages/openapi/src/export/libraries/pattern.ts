import { lazy } from '../../lazy.js';

/** One piece of a regular expression: a class, an escape, the start of a named group or a character. */
const TOKEN =
  /\[(?:\\.|[^\]\\])*\]|\\(?:[upP]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c.|.)|\(\?<[^=!>][^>]*>|./gsu;

const LINE_BREAK = '[\\n\\r\\u2028\\u2029]';

/** Every character that has another letter case. */
const casedCharacters = lazy(() =>
  Array.from({ length: 0x1f000 }, (_, code) => String.fromCodePoint(code)).filter(
    (character) => character.toLowerCase() !== character.toUpperCase(),
  ),
);

/**
 * The `pattern` that matches what a regular expression does. JSON Schema has no flags, so their
 * effect is written out: `/^ab$/i` becomes `^[aA][bB]$`. `undefined` if that cannot be done.
 */
export function patternOf(regex: RegExp): string | undefined {
  const { source, ignoreCase, dotAll, multiline, sticky, unicode, flags } = regex;
  // The sets of the flag `v`, and a back-reference that ignores case, have no other spelling.
  if (flags.includes('v') || (ignoreCase && /\\[1-9k]/.test(source))) return undefined;
  const pattern = source.replace(TOKEN, (token) => {
    if (token === '.') return dotAll ? '[\\s\\S]' : token;
    if (token === '^') return multiline ? `(?<=^|${LINE_BREAK})` : token;
    if (token === '$') return multiline ? `(?=$|${LINE_BREAK})` : token;
    const isSyntax = /^([()|*+?{}\]]|\\[bB]$)/.test(token);
    return ignoreCase && !isSyntax ? inAnyCase(token, unicode ? 'u' : '') : token;
  });
  return sticky ? `^(?:${pattern})` : pattern;
}

/** A character, escape or class, with the characters that the flag `i` adds to it. */
function inAnyCase(token: string, flags: string): string {
  const exact = new RegExp(`^${token}$`, flags);
  const loose = new RegExp(`^${token}$`, `${flags}i`);
  // A negated class matches less with the flag, so there the same characters are excluded too.
  const [wider, narrower] = token.startsWith('[^') ? [exact, loose] : [loose, exact];
  const added = casedCharacters().filter((one) => wider.test(one) && !narrower.test(one));
  if (added.length === 0) return token;
  const inside = token.startsWith('[') ? token.slice(1, -1) : token;
  return `[${inside.replace(/\\.|-$/gs, (end) => (end === '-' ? '\\-' : end))}${asRanges(added)}]`;
}

/** Sorted characters as the inside of a class: `abcdx` gives `a-dx`. */
function asRanges(characters: string[]): string {
  const codes = characters.map((character) => character.codePointAt(0) as number);
  const isInside = (at: number): boolean => Number(codes[at + 1]) - Number(codes[at - 1]) === 2;
  const marked = characters.map((character, at) => (isInside(at) ? '-' : character));
  return marked.join('').replace(/-+/g, '-');
}
