import { pathToRegexp } from 'path-to-regexp';
import type { Form } from './pattern.js';
import { foldCase, type RequestPath } from './text.js';

/** The values of a request's parameters. A wildcard's value is an array of segments. */
export type PathValues = Record<string, string | string[]>;

const expressions = new WeakMap<Form, RegExp>();

/** The expression that matches a path against a form. It is compiled once. */
export function expressionOf(form: Form): RegExp {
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
