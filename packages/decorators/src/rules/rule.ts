import { checkKeys, naming } from 'one-track/internal';
import { hasFields, isObject } from '../values.js';

/** The short form of a field's schema, for which no library is needed. */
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
export interface Issue {
  message: string;
  path: (string | number)[];
}

const TYPES: Record<FieldRule['type'], [test: (value: unknown) => boolean, noun: string]> = {
  string: [(value) => typeof value === 'string', 'a string'],
  number: [Number.isFinite, 'a number'],
  integer: [Number.isSafeInteger, 'an integer'],
  boolean: [(value) => typeof value === 'boolean', 'true or false'],
  array: [Array.isArray, 'an array'],
  object: [hasFields, 'an object'],
};

const KEYS = 'type required default enum items properties description example'.split(' ');

/** Throws if a rule is wrong, so that none is left unenforced in silence. */
export function checkRule(rule: unknown): asserts rule is FieldRule {
  if (!isObject(rule) || !Object.hasOwn(TYPES, rule.type)) {
    throw new TypeError(`Give a Standard Schema, or a type of ${Object.keys(TYPES).join(', ')}`);
  }
  checkKeys(rule, KEYS, 'key');
  const { required = false, enum: choices = [], description = '', items, properties = {} } = rule;
  if (typeof required !== 'boolean') throw new TypeError('required must be true or false');
  if (!Array.isArray(choices)) throw new TypeError('enum must be a list');
  if (typeof description !== 'string') throw new TypeError('description must be a string');
  if (items && rule.type !== 'array') throw new TypeError('Only an array has items');
  if (rule.properties && rule.type !== 'object')
    throw new TypeError('Only an object has properties');
  if (rule.enum && (items || rule.type === 'array')) throw new TypeError('Put enum in the items');
  for (const [name, inner] of Object.entries({ ...properties, ...(items && { items }) })) {
    naming(name, () => {
      if (isObject(inner) && '~standard' in inner) {
        throw new TypeError('Inside the short form, write the short form');
      }
      checkRule(inner);
    });
  }
  const issues: Issue[] = [];
  if (rule.default !== undefined) apply(rule as FieldRule, rule.default, [], issues);
  if (issues[0]) throw new TypeError(`The default ${issues[0].message}`);
}

/** The value with its defaults. What is wrong with it is added to `issues`. */
export function apply(
  rule: FieldRule,
  value: unknown,
  path: Issue['path'],
  issues: Issue[],
): unknown {
  const refuse = (message: string): undefined => void issues.push({ message, path });
  if (value === undefined) {
    return rule.required ? refuse('is required') : structuredClone(rule.default);
  }
  const { items, properties, enum: choices } = rule;
  const [test, noun] = TYPES[rule.type];
  if (!test(value)) return refuse(`must be ${noun}`);
  if (choices && !choices.includes(value as string)) {
    return refuse(`must be one of ${choices.join(', ')}`);
  }
  if (items && Array.isArray(value)) {
    return value.map((item, index) => apply(items, item, [...path, index], issues));
  }
  if (!properties || !isObject(value)) return value;
  const copy = { ...value };
  for (const [name, inner] of Object.entries(properties)) {
    const given = Object.hasOwn(value, name) ? value[name] : undefined;
    const result = apply(inner, given, [...path, name], issues);
    if (result !== undefined) copy[name] = result;
  }
  return copy;
}
