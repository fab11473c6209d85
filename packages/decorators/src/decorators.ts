import type { AnyStep, RouteMeta } from 'one-track';
import { isRecord } from 'one-track/internal';
import type { Schema, ValidateConfig } from 'one-track-validate';
import { type Decorator, define } from './define.js';
import type { CheckName } from './notes.js';
import type { FieldRule } from './rules.js';

/** What `validate` takes for a part, or a map in which fields are in the short form. */
type Declared = Schema | Readonly<Record<string, Schema | FieldRule>>;

type Response = Declared | string | { readonly description: string; readonly schema: Declared };

type Verb = (
  ...args: [path?: string, meta?: RouteMeta] | [name: string, path: string, meta?: RouteMeta]
) => Decorator;

type Check = (schema: Declared, config?: ValidateConfig) => Decorator;

type Middleware = (...steps: AnyStep[]) => Decorator;

/** Puts a class's routes under a prefix, and gives them meta. */
export const Controller: (prefix?: string, meta?: RouteMeta) => Decorator = define(
  { name: 'Controller', on: 'class', max: 1 },
  (prefix = '', meta = {}) => ({ prefix: text('prefix', prefix), meta: object('meta', meta) }),
);

/** Makes a method a GET route: `([name,] path [, meta])`. The path defaults to `/`. */
export const Get: Verb = verb('Get');
/** Makes a method a POST route. */
export const Post: Verb = verb('Post');
/** Makes a method a PUT route. */
export const Put: Verb = verb('Put');
/** Makes a method a PATCH route. */
export const Patch: Verb = verb('Patch');
/** Makes a method a DELETE route. */
export const Delete: Verb = verb('Delete');

/** Sets the route's `meta.summary`. */
export const Summary: (summary: string) => Decorator = define(
  { name: 'Summary', max: 1 },
  (summary) => ({ meta: { summary: text('summary', summary) } }),
);

/** Sets the route's `meta.description`. */
export const Description: (description: string) => Decorator = define(
  { name: 'Description', max: 1 },
  (description) => ({ meta: { description: text('description', description) } }),
);

/** Adds to the route's `meta.tags`. */
export const Tags: (...tags: (string | readonly string[])[]) => Decorator = define(
  { name: 'Tags' },
  (...tags) => ({ meta: { tags: tags.flat().map((tag) => text('tag', tag)) } }),
);

/** Documents responses by status, each with a description, a schema or both. It does not validate them. */
export const Responses: (responses: Readonly<Record<number | string, Response>>) => Decorator =
  define({ name: 'Responses' }, (responses) => ({ responses: object('responses', responses) }));

/** Validates, converts and documents the path parameters. */
export const Params: Check = check('Params');
/** Validates, converts and documents `ctx.query`. */
export const Query: Check = check('Query');
/** Validates, converts and documents the headers. */
export const Headers: Check = check('Headers');
/** Validates and documents the request body. */
export const Body: Check = check('Body');

/** Adds steps that run before the validation and the custom decorators of the same class or method. */
export const UseBefore: Middleware = middleware('UseBefore');
/** Adds steps that run after the validation and the custom decorators of the same class or method. */
export const Use: Middleware = middleware('Use');
/** Adds steps that receive the method's result. A result other than `undefined` replaces it. */
export const UseAfter: Middleware = middleware('UseAfter');

function verb(decorator: string): Verb {
  return define({ name: decorator, on: 'method' }, (...args: unknown[]) => {
    const [name, path = '/', meta = {}] = typeof args[1] === 'string' ? args : [undefined, ...args];
    const named = name === undefined ? {} : { name: text('name', name) };
    const method = decorator.toUpperCase();
    return { route: { ...named, method, path: text('path', path), meta: object('meta', meta) } };
  });
}

function check(name: CheckName): Check {
  return define({ name }, (schema, config) => {
    if (!schema) throw new TypeError('Give a schema as its first argument');
    return { check: { name, schema, config } };
  });
}

function middleware(kind: 'UseBefore' | 'Use' | 'UseAfter'): Middleware {
  return define({ name: kind }, (...steps) => {
    if (steps.length === 0) throw new TypeError('Give a step, or several, as its arguments');
    return { [kind]: steps };
  });
}

function text(what: string, value: unknown): string {
  if (typeof value !== 'string') throw new TypeError(`The ${what} must be a string`);
  return value;
}

function object(what: string, value: unknown): Record<string, unknown> {
  if (!isRecord(value)) throw new TypeError(`The ${what} must be an object`);
  return value;
}
