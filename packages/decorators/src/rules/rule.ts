import { checkKeys, isRecord, naming } from 'one-track/internal';
import { MAX_ISSUES } from 'one-track-validate/internal';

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
  for (const [name, inner] of Object.entries({
    ...(properties as object),
    ...(items ? { items } : {}),
  })) {
    naming(name, () => {
      if (isRecord(inner) && '~standard' in inner) {
        throw new TypeError(
          "Inside the short form, items and properties must be rules such as { type: 'string' }. " +
            'To use a schema library here, write the whole field with that library',
        );
      }
      checkRule(inner);
    });
  }
  const issues: Issue[] = [];
  if (rule.default !== undefined) apply(rule as unknown as FieldRule, rule.default, [], issues);
  if (issues[0]) throw new TypeError(`The default ${issues[0].message}`);
}

/** The value with its defaults. What is wrong with it is added to `issues`. */
export function apply(
  rule: FieldRule,
  value: unknown,
  path: Issue['path'],
  issues: Issue[],
): unknown {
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
    const given = Object.hasOwn(value, name) ? value[name] : undefined;
    const result = apply(inner, given, [...path, name], issues);
    if (result !== undefined) copy[name] = result;
  }
  return copy;
}

/** Whether a value is an object of fields, and not a file, bytes or an array. */
function hasFields(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}
