import { expressionOf } from './capture.js';
import { type Form, parsePattern } from './pattern.js';

/** A value that no pattern spells out: a Unicode non-character. */
const ANY = '\ufffe';

const samples = new WeakMap<Form, readonly string[]>();

/** Whether `general` matches every path that `special` matches, and more. */
export function isSpecialCase(special: readonly Form[], general: readonly Form[]): boolean {
  // Ignoring letter case does not make a route more general.
  if (special[0]?.sensitive !== general[0]?.sensitive) return false;
  return covers(general, special) && !covers(special, general);
}

/** The same for two patterns as they are written. */
export function isSpecialPattern(special: string, general: string): boolean {
  return isSpecialCase(parsePattern(special, true), parsePattern(general, true));
}

/** A pattern that matches another's paths with unknown values in them matches them with any values. */
function covers(outer: readonly Form[], inner: readonly Form[]): boolean {
  return inner.every((form) =>
    samplesOf(form).every((path) => outer.some((other) => matches(other, path))),
  );
}

function matches(form: Form, path: string): boolean {
  // Most pairs differ in their literals, which spares compiling an expression.
  return (
    form.tokens.every((token) => token.type !== 'text' || path.includes(token.value)) &&
    expressionOf(form).test(path)
  );
}

/** The form with an unknown value for each parameter, and with its wildcards short and long. */
function samplesOf(form: Form): readonly string[] {
  let paths = samples.get(form);
  if (!paths) {
    const fill = (wildcard: string): string =>
      form.tokens
        .map((token) =>
          token.type === 'text' ? token.value : token.type === 'param' ? ANY : wildcard,
        )
        .join('');
    paths = [...new Set([fill(ANY), fill(Array(16).fill(ANY).join('/'))])];
    samples.set(form, paths);
  }
  return paths;
}
