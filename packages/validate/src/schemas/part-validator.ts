import { isPlainObject, withUploads } from 'one-track/internal';
import type { Eventual } from '../eventual.js';
import { type Problem, toDetails } from '../issues.js';
import { split } from '../reader/convert.js';
import { type Json, own, pick, put } from '../reader/json.js';
import { isStandard, shapeOf } from '../reader/json-schema.js';
import type { Shape } from '../reader/shape.js';
import type { KnownSchema, Part } from '../types.js';
import { fieldsCheck } from './fields.js';
import { wholeCheck } from './libraries.js';
import { type Nester, nesterFor } from './nested.js';
import type { Check, SchemaResult } from './standard.js';

/** The converted value, or the issues. */
export type Outcome = { value: unknown; issues?: undefined } | { issues: Problem[] };

/** What a schema tells about the keys of a part. */
interface Keys {
  readonly shape: Shape;
  /** The declared keys, unless the schema is a record or a union, or cannot be read. */
  readonly outline: ReadonlyMap<string, Shape> | undefined;
  /** The declared spelling of each key, by its lower case. */
  readonly spellings: Map<string, string>;
}

const NONE: readonly string[] = [];

/** One schema, made ready for the part of a request or response that it validates. */
export class PartValidator {
  readonly part: Part;
  readonly #schema: KnownSchema;
  readonly #check: Check;
  readonly #denyUnknown: boolean;
  /** Mount paths add params and proxies add headers, so no schema can name them all. */
  readonly #open: boolean;
  #known: Keys | undefined;
  #nest: Nester | undefined;

  constructor(part: Part, schema: KnownSchema, denyUnknown: boolean) {
    this.part = part;
    this.#schema = schema;
    this.#denyUnknown = denyUnknown;
    this.#open = part === 'params' || part === 'headers';
    this.#check = isStandard(schema) ? wholeCheck(schema, this.#open) : fieldsCheck(schema);
    if (denyUnknown && !this.#keys.outline) {
      throw new TypeError(
        'validate(): config.denyUnknown needs a map of fields or an object schema that names its keys',
      );
    }
  }

  /** Worked out on first use, because most JSON bodies never need it. */
  get #keys(): Keys {
    if (!this.#known) {
      const shape = shapeOf(this.#schema);
      const outline = shape.certain.some((part) => part.properties)
        ? shape.properties()
        : undefined;
      const spellings = new Map([...shape.properties().keys()].map((key) => [lowerCase(key), key]));
      this.#known = { shape, outline, spellings };
    }
    return this.#known;
  }

  /** Validates a value. The fields of a query or a form (`isFlat`) first get their arrays and objects. */
  run(given: unknown, isFlat = false): Eventual<Outcome> {
    let value = given;
    if (isFlat && isPlainObject(given)) {
      this.#nest ??= nesterFor(this.#keys.shape, this.part === 'body');
      const nested = this.#nest(given);
      if (nested.issues) return { issues: toDetails(this.part, nested.issues) };
      value = nested.value;
    } else if (this.part === 'headers' && isPlainObject(given)) {
      value = this.#prepareHeaders(given);
    }
    const unknown = this.#denyUnknown ? Object.keys(this.#undeclared(value)) : NONE;
    // A strict schema would report those keys a second time.
    const result = this.#check(unknown.length > 0 ? this.#declared(value) : value);
    return result instanceof Promise
      ? result.then((settled) => this.#conclude(settled, given, unknown))
      : this.#conclude(result, given, unknown);
  }

  /** Adds the files that the schema names to a form. The others are left to the upload middleware. */
  withFiles(form: unknown, files: Record<string, File | File[]>): Record<string, unknown> {
    // A file of an array or an object may be sent as `photos[]` or `owner[photo]`.
    const isWanted = (key: string): boolean =>
      !this.#keys.outline || this.#declares(key) || this.#declares(key.replace(/\[.*/s, ''));
    return { ...withUploads(form, pick(files, isWanted) as typeof files) };
  }

  #conclude(result: SchemaResult, given: unknown, unknown: readonly string[]): Outcome {
    if (result.issues || unknown.length > 0) {
      const extra = unknown.map((key) => ({ message: 'is not allowed', path: [key] }));
      return { issues: toDetails(this.part, [...(result.issues ?? []), ...extra]) };
    }
    const { value } = result;
    const isComplete = !this.#open || (this.part === 'params' && this.#declaresAll(given));
    if (isComplete || !isPlainObject(value)) return result;
    const whole = { ...this.#undeclared(given), ...value };
    return { value: this.part === 'headers' ? renameKeys(whole, lowerCase) : whole };
  }

  #declaresAll(given: unknown): boolean {
    const { outline } = this.#keys;
    for (const key in given as object) if (!outline?.has(key)) return false;
    return true;
  }

  /** What to pass on in place of a value that failed. */
  substitute(given: unknown): unknown {
    if (this.part === 'body') return undefined;
    return this.#open && this.#keys.outline ? this.#undeclared(given) : {};
  }

  #spell(key: string): string {
    return this.part === 'headers' ? (this.#keys.spellings.get(lowerCase(key)) ?? key) : key;
  }

  #prepareHeaders(headers: Record<string, unknown>): Record<string, unknown> {
    const copy = renameKeys(headers, (key) => this.#spell(key));
    for (const [key, shape] of this.#keys.shape.properties()) {
      const value = own(copy, key);
      if (!shape.isOnly('array') || value === undefined || Array.isArray(value)) continue;
      // HTTP writes an array with commas, and joins a repeated header in the same way.
      copy[key] =
        typeof value === 'string' ? split(value, ',').map((item) => item.trim()) : [value];
    }
    return copy;
  }

  #declared(given: unknown): Record<string, unknown> {
    return pick(given as Json, (key) => this.#declares(key));
  }

  #undeclared(given: unknown): Record<string, unknown> {
    return isPlainObject(given) ? pick(given, (key) => !this.#declares(key)) : {};
  }

  #declares(key: string): boolean {
    return this.#keys.outline?.has(this.#spell(key)) ?? false;
  }
}

function renameKeys(record: Json, rename: (key: string) => string): Json {
  const copy = {};
  for (const key of Object.keys(record)) put(copy, rename(key), record[key]);
  return copy;
}

function lowerCase(text: string): string {
  return text.toLowerCase();
}
