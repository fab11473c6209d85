import {
  _,
  Ajv2020,
  type ErrorObject,
  type JSONType,
  type KeywordDefinition,
  str,
  type ValidateFunction,
} from 'ajv/dist/2020.js';
import { isObject, type Json } from '../json.js';
import { type Formats, LENIENT_FORMATS, STANDARD_FORMATS } from './formats.js';
import { DELEGATE, OR_ELSE } from './issues.js';

/** Gives a value's errors, or nothing if it has none. */
export type Delegate = (value: unknown) => ErrorObject[] | null | undefined;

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
  return ajv.addVocabulary([
    delegate,
    orElse,
    rule('noValue', [], 'is not allowed', () => false),
    {
      ...rule('multipleOf', 'number', '', isMultiple),
      schemaType: 'number',
      error: { message: ({ schemaCode }) => str`must be multiple of ${schemaCode}` },
    },
    rule(
      'uniqueItems',
      'array',
      'must not have duplicate items',
      (items: unknown[], isOn) => !isOn || areUnique(items),
    ),
    rule(
      'exactInteger',
      'number',
      `must lie within ±${Number.MAX_SAFE_INTEGER}, or it would be rounded`,
      (value: number) => Math.abs(value) <= Number.MAX_SAFE_INTEGER,
    ),
    rule(
      'binary',
      [],
      'must be a file',
      (value: unknown, { nullable }: { nullable: boolean }) =>
        typeof value === 'string' || isBinary(value) || (nullable && value === null),
    ),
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
  return {
    ...rule(keyword, types, '', (value: unknown, name: string) => tests[name]?.(value) === true),
    error: { message: ({ schemaCode }) => str`must match format "${schemaCode}"` },
  };
}

function sizeRule(
  keyword: string,
  comparison: string,
  passes: (size: number, limit: number) => boolean,
): KeywordDefinition {
  const fits = (value: object, limit: number): boolean =>
    !isBinary(value) || passes(value instanceof Blob ? value.size : value.length, limit);
  return {
    ...rule(keyword, 'object', '', fits),
    error: {
      message: ({ schemaCode }) => str`must not have ${comparison} than ${schemaCode} bytes`,
    },
  };
}

function rule<Value, Setting>(
  keyword: string,
  type: NonNullable<KeywordDefinition['type']>,
  message: string,
  passes: (value: Value, setting: Setting) => boolean,
): KeywordDefinition {
  const validate = (setting: Setting, value: Value): boolean => passes(value, setting);
  return { keyword, type, validate, errors: false, error: { message } };
}

/** In floating point, 19.99 is not quite a multiple of 0.01. No more than that error is forgiven. */
function isMultiple(value: number, unit: number): boolean {
  if (Number.isInteger(value) && Number.isInteger(unit)) return value % unit === 0;
  const times = value / unit;
  return Math.abs(times - Math.round(times)) <= Math.abs(times) * 4 * Number.EPSILON;
}

/** Ajv's own check compares every pair of objects, which takes minutes for a megabyte of them. */
function areUnique(items: unknown[]): boolean {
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
