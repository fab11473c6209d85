import {
  type InputField,
  type InputIssue,
  keysOf,
  type Shape,
  valuesOf,
} from 'one-track-openapi/internal';
import { REQUEST_OPTIONS } from '../arguments.js';
import { nearestName, toKebabCase } from '../spelling.js';

/** What a flag sets: a field, or with dots a value inside it. */
export interface Flag {
  readonly field: InputField;
  /** The keys that lead from the field to the value. */
  readonly keys: readonly string[];
  /** What the schema says about the value, if anything. */
  readonly shape: Shape | undefined;
}

/** How deep the help and the suggestions look into objects. Flags themselves have no limit. */
const LISTED_DEPTH = 2;

const BOOLEAN_WORDS = ['true false', 'yes no', 'on off', '1 0'].map((pair) => pair.split(' '));

/** The flags of one command, and the ways to spell each. */
export class Flags {
  readonly #bySpelling = new Map<string, InputField>();

  constructor(readonly fields: readonly InputField[]) {
    // Exact names are claimed first, so that they win over the kebab-case of another field.
    for (const spell of [(name: string) => name, toKebabCase]) {
      for (const nameOf of [({ name }: InputField) => name, qualifiedName]) {
        for (const field of fields) {
          const spelling = spell(nameOf(field));
          const isFree =
            !this.#bySpelling.has(spelling) && !Object.hasOwn(REQUEST_OPTIONS, spelling);
          if (isFree) this.#bySpelling.set(spelling, field);
        }
      }
    }
  }

  /** The flag for a name such as `address.zip-code`, without its dashes. */
  find(name: string): Flag | undefined {
    const words = name.split('.');
    // A field's own name may have dots, so the longest match wins.
    for (let count = words.length; count > 0; count--) {
      const field = this.#bySpelling.get(words.slice(0, count).join('.'));
      if (!field) continue;
      const root: Flag = { field, keys: [], shape: field.shape };
      return words.slice(count).reduce<Flag | undefined>(descend, root);
    }
    return undefined;
  }

  /** The preferred spelling of a field, or of a value inside it, without the dashes. */
  nameOf({ field, keys }: Pick<Flag, 'field' | 'keys'>): string {
    const qualified = qualifiedName(field);
    const spellings = [toKebabCase(field.name), field.name, toKebabCase(qualified)];
    const head = spellings.find((name) => this.#bySpelling.get(name) === field) ?? qualified;
    const kebab = [head, ...keys.map(toKebabCase)].join('.');
    return this.find(kebab)?.keys.join() === keys.join() ? kebab : [head, ...keys].join('.');
  }

  /** Every field's flag, each followed by those of its declared properties. */
  list(): Flag[] {
    const withProperties = (flag: Flag): Flag[] => {
      if (flag.keys.length >= LISTED_DEPTH || !flag.shape) return [flag];
      const inner = Array.from(flag.shape.properties(), ([key, shape]) => inside(flag, key, shape));
      return [flag, ...inner.flatMap(withProperties)];
    };
    return this.fields.flatMap((field) => withProperties({ field, keys: [], shape: field.shape }));
  }

  /** The flag that a misspelt name most likely stands for. */
  nearest(name: string): string | undefined {
    const names = this.list().flatMap((flag) => {
      const own = this.nameOf(flag);
      return flag.shape?.types.size && switchValues(flag.shape) ? [own, `no-${own}`] : [own];
    });
    const all = [...names, ...Object.keys(REQUEST_OPTIONS), ...this.#bySpelling.keys()];
    return nearestName(name, all);
  }

  /** Describes the validation issues of an error, each under the flag that it concerns. */
  describeIssues(error: unknown): string[] {
    const { details } = Object(error);
    const issues = Array.isArray(details) ? details.filter(isIssue) : [];
    return issues.map((issue) => `${this.#subjectOf(issue)}: ${issue.message}`);
  }

  #subjectOf({ in: part, path }: InputIssue): string {
    const keys = keysOf(path);
    if (part === 'headers' && keys.length > 0) return `--header ${keys[0]}`;
    const field = this.fields.find(
      (candidate) => candidate.in === part && (candidate.key ?? keys[0]) === keys[0],
    );
    if (!field) return [part, ...keys].join('.');
    return `--${this.nameOf({ field, keys: field.key === undefined ? keys : keys.slice(1) })}`;
  }
}

function isIssue(item: Partial<InputIssue> | null): item is InputIssue {
  return [item?.in, item?.path, item?.message].every((field) => typeof field === 'string');
}

/** What `--flag` and `--no-flag` stand for, if a value may be a boolean or a string that spells one. */
export function switchValues(shape: Shape | undefined): readonly (string | boolean)[] | undefined {
  if (!shape || shape.types.size === 0 || shape.types.has('boolean')) return [true, false];
  const words = shape.possible.flatMap((schema) => valuesOf(schema) ?? schema.examples ?? []);
  return BOOLEAN_WORDS.find(
    (pair) => words.length === 2 && pair.every((word) => words.includes(word)),
  );
}

function qualifiedName(field: InputField): string {
  return field.key === undefined ? field.in : `${field.in}.${field.key}`;
}

function inside({ field, keys }: Flag, key: string, shape?: Shape): Flag {
  return { field, keys: [...keys, key], shape };
}

/** Follows one word after a dot. Returns `undefined` if the schema has no place for it. */
function descend(flag: Flag | undefined, word: string): Flag | undefined {
  if (!flag || word === '') return undefined;
  const { shape } = flag;
  if (!shape || shape.types.size === 0) return inside(flag, word);
  if (shape.types.has('array') && /^(0|[1-9]\d*)$/.test(word)) {
    return inside(flag, word, shape.item(Number(word)));
  }
  if (!shape.types.has('object')) return undefined;
  const properties = shape.properties();
  const key = properties.has(word)
    ? word
    : [...properties.keys()].find((name) => toKebabCase(name) === word);
  if (key !== undefined) return inside(flag, key, properties.get(key));
  return properties.size === 0 || shape.others() ? inside(flag, word, shape.others()) : undefined;
}
