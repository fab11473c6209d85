import type { ErrorObject, KeywordDefinition } from 'ajv';
import { _, Ajv2020 } from 'ajv/dist/2020.js';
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
  const matches = (tests: Formats) => (value: unknown, name: string) => !!tests[name]?.(value);
  return ajv.addVocabulary([
    delegate,
    orElse,
    rule('noValue', [], 'is not allowed', () => false),
    { ...rule('multipleOf', 'number', 'must be multiple of %s', isMultiple), schemaType: 'number' },
    rule('uniqueItems', 'array', 'must not have duplicate items', areUnique),
    rule('exactInteger', 'number', INEXACT, (value: number) => Math.abs(value) <= MAX_EXACT),
    rule('binary', [], 'must be a file', isFileValue),
    rule('minBytes', 'object', 'must not have fewer than %s bytes', isNoSmaller),
    rule('maxBytes', 'object', 'must not have more than %s bytes', isNoLarger),
    rule('customFormat', ['string', 'number'], 'must match format "%s"', matches(formats)),
    rule('lenientFormat', 'string', 'must match format "%s"', matches(LENIENT_FORMATS)),
  ]);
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

/** A keyword that tests a value. In its message, `%s` stands for what the schema sets it to. */
function rule<Value, Setting>(
  keyword: string,
  type: NonNullable<KeywordDefinition['type']>,
  text: string,
  passes: (value: Value, setting: Setting) => boolean,
): KeywordDefinition {
  const validate = (setting: Setting, value: Value): boolean => passes(value, setting);
  const message = ({ schema }: Json): string => text.replace('%s', () => schema);
  return { keyword, type, validate, errors: false, error: { message } };
}

const sizeOf = (file: Blob | Uint8Array): number => ('size' in file ? file.size : file.length);
const isNoSmaller = (value: object, limit: number): boolean =>
  !isBinary(value) || sizeOf(value) >= limit;
const isNoLarger = (value: object, limit: number): boolean =>
  !isBinary(value) || sizeOf(value) <= limit;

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
