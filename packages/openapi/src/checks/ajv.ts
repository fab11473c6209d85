import { _, Ajv2020, type ErrorObject, type KeywordDefinition, str } from 'ajv/dist/2020.js';
import { fullFormats } from 'ajv-formats/dist/formats.js';
import { isObject } from '../values.js';
import { DELEGATE } from './problems.js';

/** Custom formats by name. Each is given the strings and numbers that claim it. */
// biome-ignore lint/suspicious/noExplicitAny: a format knows which of the two its schemas allow
export type Formats = Readonly<Record<string, (value: any) => boolean>>;

/** Gives a value's errors, or nothing if it has none. */
export type Delegate = (value: unknown) => ErrorObject[] | null | undefined;

/** The formats that are checked unasked. The library's `url` is slow on long text. */
export const USUAL_FORMATS = { ...fullFormats, url: fullFormats.uri };

/** Whether a value is a file or bytes. */
export function isBinary(value: unknown): value is Blob | Uint8Array {
  return value instanceof Blob || value instanceof Uint8Array;
}

/** An Ajv for the schemas that `Dialect` writes. */
export function createAjv(formats: Formats): Ajv2020 {
  const ajv = new Ajv2020({
    allErrors: true,
    ownProperties: true,
    strict: false,
    strictNumbers: true,
    meta: false,
    validateSchema: false,
    formats: USUAL_FORMATS,
    code: { optimize: false, regExp: Object.assign(toRegExp, { code: 'toRegExp' }) },
  });
  ajv.removeKeyword('uniqueItems').removeKeyword('multipleOf');
  return ajv.addVocabulary([
    delegate,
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
    {
      ...rule(
        'maxBytes',
        'object',
        '',
        (value: object, limit: number) =>
          !isBinary(value) || (value instanceof Blob ? value.size : value.length) <= limit,
      ),
      error: { message: ({ schemaCode }) => str`must not have more than ${schemaCode} bytes` },
    },
    {
      ...rule('customFormat', ['string', 'number'], '', (value: unknown, name: string) => {
        const verdict: unknown = formats[name]?.(value);
        if (verdict instanceof Promise) throw new TypeError(`The format ${name} cannot be async`);
        return Boolean(verdict);
      }),
      error: { message: ({ schemaCode }) => str`must match format "${schemaCode}"` },
    },
  ]);
}

/**
 * Stands in for `$ref`. Ajv copies its whole list of errors each time a `$ref` fails, so a long list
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

/** Many documents escape signs, as in `\-`, that the Unicode mode does not allow to be escaped. */
function toRegExp(pattern: string, flags: string): RegExp {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return new RegExp(pattern);
  }
}
