/** A character, an escape, a class or the start of a group, and then its quantifier. */
const TOKEN =
  /(\\[pP]\{[^}]*\}|\\u.{4}|\\x..|\\.|\[(?:\\.|[^\]\\])*\]|\((?:\?(?:<?[=!]|:|<\w+>))?|.)(?:([*+?])|\{(\d+)(,\d*)?\})?\??/gsu;
const CANDIDATES = 'a1A-_. ';
const MAX_LENGTH = 200;

/** Whether a string matches. A pattern that is not valid here matches nothing. */
export function matches(pattern: string, text: string): boolean {
  try {
    return new RegExp(pattern, /\\p\{/i.test(pattern) ? 'u' : '').test(text);
  } catch {
    return false;
  }
}

/**
 * A string that follows the first alternative of each group, with each part as near to `repeats`
 * times as it may be. Lookarounds and backreferences are ignored, so it may not match.
 */
export function stringFor(pattern: string, repeats: number): string {
  const outer: (typeof group)[] = [];
  let group = { text: '', isDone: false };
  for (const [, atom = '', sign, min, max] of pattern.matchAll(TOKEN)) {
    if (atom.startsWith('(')) {
      outer.push(group);
      group = { text: '', isDone: /[=!]$/.test(atom) };
      continue;
    }
    if (atom === '|') group.isDone = true;
    const part = atom === ')' ? group.text : characterFor(atom);
    if (atom === ')') group = outer.pop() ?? group;
    const least = Number(min ?? (sign === '*' || sign === '?' ? 0 : 1));
    const most = sign === '*' || sign === '+' || max === ',' ? repeats : Number(max?.slice(1) ?? 0);
    const count = Math.min(Math.max(least, Math.min(repeats, most)), MAX_LENGTH);
    if (!group.isDone) group.text = (group.text + part.repeat(count)).slice(0, MAX_LENGTH);
  }
  return group.text;
}

function characterFor(atom: string): string {
  return ['', ...CANDIDATES, ...atom].find((each) => matches(`^${atom}$`, each)) ?? '';
}
