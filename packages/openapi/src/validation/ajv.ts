import type { Code, ErrorObject, JSONType, KeywordDefinition, ValidateFunction } from 'ajv';
import { _, Ajv2020, str } from 'ajv/dist/2020.js';
import { isObject, type Json } from 'one-track-validate/internal';
import { type Formats, LENIENT_FORMATS, STANDARD_FORMATS } from './formats.js';
import { DELEGATE, OR_ELSE } from './issues.js';

/** Gives a value's errors, or nothing if it has none. */
export type Delegate = (value: unknown) => ErrorObject[] | null | undefined;

const MAX_EXACT = Number.MAX_SAFE_INTEGER;
const INEXACT = `must lie within ±${MAX_EXACT}, or it would be rounded`;

/** Whether a value is a file or bytes. */
export function isBinary(value: unknown): value is Blob | Uint8Array {
  return value instanceof Blob || value instanceof Uint8Array;
}

/** An Ajv for the schemas that `Dialect` writes. */
export function createAjv(formats: Formats, allErrors: boolean): Ajv2020 {
  const ajv = new Ajv2020({
    allErrors,
    ownProperties: true,
    strict: false,
    strictNumbers: true,
    meta: false,
    validateSchema: false,
    formats: STANDARD_FORMATS,
    code: { optimize: false, regExp: Object.assign(toRegExp, { code: 'toRegExp' }) },
  });
  ajv.removeKeyword('uniqueItems').removeKeyword('multipleOf');
  const multipleOf = rule('multipleOf', 'number', (n) => str`must be multiple of ${n}`, isMultiple);
  return ajv.addVocabulary([
    delegate,
    orElse,
    rule('noValue', [], 'is not allowed', () => false),
    { ...multipleOf, schemaType: 'number' },
    rule('uniqueItems', 'array', 'must not have duplicate items', areUnique),
    rule('exactInteger', 'number', INEXACT, (value: number) => Math.abs(value) <= MAX_EXACT),
    rule('binary', [], 'must be a file', isFileValue),
    sizeRule('minBytes', 'fewer', (size, limit) => size >= limit),
    sizeRule('maxBytes', 'more', (size, limit) => size <= limit),
    formatRule('customFormat', ['string', 'number'], formats),
    formatRule('lenientFormat', ['string'], LENIENT_FORMATS),
  ]);
}

/**
 * Compiles a schema. Ajv records what each schema has evaluated, and that code can throw after a
 * failed branch, so it is generated only for a schema that has `unevaluatedProperties`.
 */
export function compileWith(ajv: Ajv2020, schema: Json | boolean): ValidateFunction {
  ajv.opts.unevaluated = JSON.stringify(schema).includes('"unevaluatedProperties":');
  return ajv.compile(schema);
}

/**
 * Stands in for `$ref`. Ajv copies its whole array of errors each time a `$ref` fails, so a long array
 * of bad items would take quadratic time. This adds one error, which holds the others.
 */
const delegate: KeywordDefinition = {
  keyword: DELEGATE,
  error: { message: '', params: ({ params }) => _`{errors: ${params.errors}}` },
  code(context) {
    const { gen, schema, data } = context;
    const errors = gen.const('delegated', _`${gen.scopeValue('func', { ref: schema })}(${data})`);
    context.setParams({ errors });
    context.fail(errors);
  },
};

/** Passes if the first schema does, or else the second. Only the first reports errors. */
const orElse: KeywordDefinition = {
  keyword: OR_ELSE,
  trackErrors: true,
  error: { message: '' },
  code(context) {
    const { gen, keyword } = context;
    const valid = gen.let('valid', false);
    const attempt = (schemaProp: number, options: object): void => {
      const passes = gen.name('passes');
      const applied = { keyword, schemaProp, compositeRule: true as const, ...options };
      context.mergeValidEvaluated(context.subschema(applied, passes), passes);
      gen.assign(valid, passes);
    };
    attempt(0, {});
    gen.if(_`!${valid}`, () => attempt(1, { createErrors: false, allErrors: false }));
    context.result(
      valid,
      () => context.reset(),
      () => context.error(true),
    );
  },
};

function formatRule(keyword: string, types: JSONType[], tests: Formats): KeywordDefinition {
  const passes = (value: unknown, name: string): boolean => tests[name]?.(value) === true;
  return rule(keyword, types, (name) => str`must match format "${name}"`, passes);
}

function sizeRule(
  keyword: string,
  comparison: string,
  passes: (size: number, limit: number) => boolean,
): KeywordDefinition {
  const fits = (value: object, limit: number): boolean =>
    !isBinary(value) || passes(value instanceof Blob ? value.size : value.length, limit);
  return rule(keyword, 'object', (n) => str`must not have ${comparison} than ${n} bytes`, fits);
}

function rule<Value, Setting>(
  keyword: string,
  type: NonNullable<KeywordDefinition['type']>,
  text: string | ((setting: Code | number | boolean) => Code),
  passes: (value: Value, setting: Setting) => boolean,
): KeywordDefinition {
  const validate = (setting: Setting, value: Value): boolean => passes(value, setting);
  const message = typeof text === 'string' ? text : (at: Json) => text(at.schemaCode);
  return { keyword, type, validate, errors: false, error: { message } };
}

function isFileValue(value: unknown, { nullable }: { nullable: boolean }): boolean {
  return typeof value === 'string' || isBinary(value) || (nullable && value === null);
}

/** In floating point, 19.99 is not quite a multiple of 0.01. No more than that error is forgiven. */
function isMultiple(value: number, unit: number): boolean {
  if (Number.isInteger(value) && Number.isInteger(unit)) return value % unit === 0;
  const times = value / unit;
  return Math.abs(times - Math.round(times)) <= Math.abs(times) * 4 * Number.EPSILON;
}

/** Ajv's own check compares every pair of objects, which takes minutes for a megabyte of them. */
function areUnique(items: unknown[], isRequired: boolean): boolean {
  if (!isRequired) return true;
  const keys = items.map((item) => (isBinary(item) ? item : JSON.stringify(item, sortKeys)));
  return new Set(keys).size === items.length;
}

function sortKeys(_key: string, value: unknown): unknown {
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Many documents escape characters, as in `\-`, that the Unicode mode does not allow to be escaped. */
function toRegExp(pattern: string, flags: string): RegExp {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return new RegExp(pattern);
  }
}
