import { checkKeys, isRecord, naming } from 'one-track/internal';
import type { Schema } from 'one-track-validate';
import { type Json, MAX_ISSUES, mapValues, own, pick } from 'one-track-validate/internal';

/** A field's schema in the short form, such as `{ type: 'integer' }`, which needs no library. */
export interface FieldRule {
  readonly type: 'string' | 'number' | 'integer' | 'boolean' | 'array' | 'object';
  readonly required?: boolean;
  /** The value for a field that was left out. */
  readonly default?: unknown;
  /** The only values that are allowed. */
  readonly enum?: readonly (string | number | boolean)[];
  /** For an array: the rule of each item. */
  readonly items?: FieldRule;
  /** For an object: the rule of each field. */
  readonly properties?: Readonly<Record<string, FieldRule>>;
  readonly description?: string;
  readonly example?: unknown;
}

/** One way in which a value breaks a rule. */
interface Issue {
  message: string;
  path: (string | number)[];
}

const TYPES: Record<FieldRule['type'], [test: (value: unknown) => boolean, noun: string]> = {
  string: [(value) => typeof value === 'string', 'a string'],
  number: [Number.isFinite, 'a number'],
  integer: [Number.isSafeInteger, 'an integer'],
  boolean: [(value) => typeof value === 'boolean', 'true or false'],
  array: [Array.isArray, 'an array'],
  // An object of fields, and not a file, bytes or an array.
  object: [(value) => Object.prototype.toString.call(value) === '[object Object]', 'an object'],
};

const KEYS = 'type required default enum items properties description example'.split(' ');

/**
 * What was declared, with a Standard Schema in place of each field in the short form. Throws if such
 * a field is wrong, unless it is only to be documented (`isChecked` is false).
 */
export function toSchema(declared: unknown, isChecked = true): Schema {
  const isSchema = (value: unknown): boolean => '~standard' in Object(value);
  const hasRules =
    isRecord(declared) && !isSchema(declared) && !Object.values(declared).every(isSchema);
  if (!hasRules) return declared as Schema;
  return mapValues(declared, (field, name) => {
    if (isSchema(field)) return field;
    if (isChecked) naming(name, () => checkRule(field));
    return toStandard(field);
  });
}

function toStandard(rule: FieldRule): object {
  function validate(given: unknown): { value: unknown } | { issues: Issue[] } {
    const issues: Issue[] = [];
    const value = apply(rule, given, [], issues);
    return issues.length > 0 ? { issues } : { value };
  }
  const describe = (): Json => toJsonSchema(rule);
  const jsonSchema = { input: describe, output: describe };
  return { '~standard': { version: 1, vendor: 'one-track', validate, jsonSchema } };
}

function toJsonSchema({ required: _, example, items, properties, ...same }: FieldRule): Json {
  const required = Object.keys(properties ?? {}).filter((name) => properties?.[name]?.required);
  return pick({
    ...same,
    ...(example !== undefined && { examples: [example] }),
    items: items && toJsonSchema(items),
    properties: properties && mapValues(properties, toJsonSchema),
    required: required.length > 0 ? required : undefined,
  });
}

/** Throws if a rule is wrong, so that none is left unenforced in silence. */
function checkRule(rule: unknown): asserts rule is FieldRule {
  if (!isRecord(rule) || !Object.hasOwn(TYPES, String(rule.type))) {
    throw new TypeError(`Give a Standard Schema, or a type of ${Object.keys(TYPES).join(', ')}`);
  }
  checkKeys(rule, KEYS, 'key');
  const { required = false, enum: choices = [], description = '', items, properties = {} } = rule;
  if (typeof required !== 'boolean') throw new TypeError('required must be true or false');
  if (!Array.isArray(choices)) throw new TypeError('enum must be an array');
  if (typeof description !== 'string') throw new TypeError('description must be a string');
  if (items && rule.type !== 'array') throw new TypeError('Only an array has items');
  if (rule.properties && rule.type !== 'object')
    throw new TypeError('Only an object has properties');
  if (rule.enum && (items || rule.type === 'array')) throw new TypeError('Put enum in the items');
  const inside = items ? { items } : { ...(properties as object) };
  for (const [name, inner] of Object.entries(inside)) {
    if (isRecord(inner) && '~standard' in inner) {
      throw new TypeError(
        `${name}: Inside the short form, items and properties must be rules such as { type: 'string' }. ` +
          'To use a schema library here, write the whole field with that library',
      );
    }
    naming(name, () => checkRule(inner));
  }
  const issues: Issue[] = [];
  if (rule.default !== undefined) apply(rule as unknown as FieldRule, rule.default, [], issues);
  if (issues[0]) throw new TypeError(`The default ${issues[0].message}`);
}

/** The value with its defaults. What is wrong with it is added to `issues`. */
function apply(rule: FieldRule, value: unknown, path: Issue['path'], issues: Issue[]): unknown {
  const reject = (message: string): undefined => void issues.push({ message, path });
  if (issues.length >= MAX_ISSUES) return undefined;
  if (value === undefined) {
    return rule.required ? reject('is required') : structuredClone(rule.default);
  }
  const { items, properties, enum: choices } = rule;
  const [test, noun] = TYPES[rule.type];
  if (!test(value)) return reject(`must be ${noun}`);
  if (choices && !choices.includes(value as string)) {
    return reject(`must be one of ${choices.join(', ')}`);
  }
  if (items && Array.isArray(value)) {
    return value.map((item, index) => apply(items, item, [...path, index], issues));
  }
  if (!properties || !isRecord(value)) return value;
  const copy = { ...value };
  for (const [name, inner] of Object.entries(properties)) {
    const result = apply(inner, own(value, name), [...path, name], issues);
    if (result !== undefined) copy[name] = result;
  }
  return copy;
}
