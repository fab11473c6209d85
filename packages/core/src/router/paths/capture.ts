import { pathToRegexp } from 'path-to-regexp';
import { type Form, parsePattern } from './pattern.js';
import { foldCase, type RequestPath } from './text.js';

/** The values of a request's parameters. A wildcard's value is an array of segments. */
export type PathValues = Record<string, string | string[]>;

const expressions = new WeakMap<Form, RegExp>();

/** The expression that matches a path against a form. It is compiled once. */
function expressionOf(form: Form): RegExp {
  let expression = expressions.get(form);
  if (!expression) {
    const options = { sensitive: true, trailing: false, end: !form.isPrefix };
    expression = new RegExp(pathToRegexp({ tokens: form.tokens }, options).regexp, 'd');
    expressions.set(form, expression);
  }
  return expression;
}

/** Matches a path against one form, by path-to-regexp's own expression. */
export function capture(form: Form, { key, text }: RequestPath): PathValues | undefined {
  const spans = expressionOf(form).exec(form.sensitive ? key : foldCase(key))?.indices;
  if (!spans) return undefined;
  const params: PathValues = {};
  for (const [index, { type, name }] of form.keys.entries()) {
    const [start, end] = spans[index + 1] as [number, number];
    params[name] = type === 'param' ? text.slice(start, end) : segmentsOf(key, text, start, end);
  }
  return params;
}

/** The values by the first of a pattern's forms that matches. */
export function captureFirst(forms: readonly Form[], path: RequestPath): PathValues | undefined {
  for (const form of forms) {
    const params = capture(form, path);
    if (params) return params;
  }
  return undefined;
}

/** A stretch of a path's text, split where its key has a slash. */
export function segmentsOf(key: string, text: string, start: number, end: number): string[] {
  let offset = start;
  return key
    .slice(start, end)
    .split('/')
    .map(({ length }) => {
      offset += length + 1;
      return text.slice(offset - length - 1, offset - 1);
    });
}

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
