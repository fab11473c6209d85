import { RouteError } from 'one-track';
import type { Eventual } from '../eventual.js';
import { withUploads } from '../fields-of-request.js';
import { type Problem, toDetails } from '../issues.js';
import { isObject, type Json, pick, put } from '../reader/json.js';
import { shapeOf } from '../reader/json-schema.js';
import type { Shape } from '../reader/shape.js';
import { LARGE, sizeOf, TOO_DEEP, weightOf } from '../reader/size.js';
import type { KnownSchema, Part } from '../types.js';
import { type Check, canStop, partCheck, type SchemaResult } from './checks.js';
import { type FieldReader, fieldReader } from './field-reader.js';
import { denyingUnknown } from './unknown-keys.js';

/** The converted value, or the issues. */
export type Outcome = { value: unknown; issues?: undefined } | { issues: Problem[] };

/** What a schema tells about the keys of a part. */
interface Keys {
  readonly shape: Shape;
  /** The declared keys, unless the schema is a record or a union, or cannot be read. */
  readonly outline: ReadonlyMap<string, Shape> | undefined;
  /** The declared spelling of each key, by its lower case. */
  readonly spellings: Map<string, string>;
  readonly read: FieldReader | undefined;
}

/** One schema, made ready for the part of a request or response that it validates. */
export class PartValidator {
  readonly #check: Check;
  /** Mount paths add params and proxies add headers, so no schema can name them all. */
  readonly #open: boolean;
  #known: Keys | undefined;
  #canStop: boolean | undefined;

  constructor(
    readonly part: Part,
    private readonly schema: KnownSchema,
    denyUnknown = false,
    /** A response has no limits. */
    private readonly maxValues?: number,
  ) {
    this.#open = part === 'params' || part === 'headers';
    const check = partCheck(schema, this.#open);
    this.#check = denyUnknown ? denyingUnknown(check, this.#keys.shape) : check;
  }

  /** Worked out on first use, because most JSON bodies never need it. */
  get #keys(): Keys {
    if (this.#known) return this.#known;
    const shape = shapeOf(this.schema);
    const outline = shape.certain.some((part) => part.properties) ? shape.properties() : undefined;
    const spellings = new Map([...shape.properties().keys()].map((key) => [lowerCase(key), key]));
    this.#known = { shape, outline, spellings, read: fieldReader(shape, this.part) };
    return this.#known;
  }

  /** Validates a value. Fields that came as strings (`isFlat`) first get their declared types. */
  run(given: unknown, isFlat = false): Eventual<Outcome> {
    let value = this.part === 'headers' ? this.#respell(given) : given;
    const read = isFlat && this.#keys.read;
    if (read && isObject(value)) {
      const result = read(value);
      if (result.issues) return { issues: toDetails(this.part, result.issues) };
      value = result.value;
    }
    const size = this.#open ? 0 : sizeOf(value);
    if (size > LARGE && this.maxValues !== undefined) {
      if (size === Infinity) return { issues: [{ in: this.part, path: '', message: TOO_DEEP }] };
      this.#limit(value, this.maxValues);
    }
    const result = this.#check(value, size > LARGE);
    return result instanceof Promise ? this.#awaited(result, given) : this.#conclude(result, given);
  }

  // Apart from `run`, where a closure would cost every request an allocation.
  #respell(headers: unknown): unknown {
    return isObject(headers) ? renameKeys(headers, (key) => this.#spell(key)) : headers;
  }

  #awaited(result: Promise<SchemaResult>, given: unknown): Promise<Outcome> {
    return result.then((settled) => this.#conclude(settled, given));
  }

  /** A library that gathers every issue of a large value can run out of memory. */
  #limit(value: unknown, max: number): void {
    this.#canStop ??= canStop(this.schema);
    if (this.#canStop || weightOf(value, this.#keys.shape) <= max) return;
    throw new RouteError(413, `The ${this.part} has more than ${max} values and missing fields`);
  }

  /** Validates a form with the files that the schema names. The others are left to the upload middleware. */
  async runWithFiles(form: unknown, files: Promise<Json>): Promise<Outcome> {
    // A file of an array or an object may be sent as `photos[]` or `owner[photo]`.
    const isWanted = (key: string): boolean =>
      !this.#keys.outline || this.#declares(key) || this.#declares(key.replace(/\[.*/s, ''));
    return this.run({ ...withUploads(form, pick(await files, isWanted)) }, true);
  }

  #conclude(result: SchemaResult, given: unknown): Outcome {
    if (result.issues) return { issues: toDetails(this.part, result.issues) };
    const { value } = result;
    const isComplete = !this.#open || (this.part === 'params' && this.#declaresAll(given));
    if (isComplete || !isObject(value)) return result;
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

  #undeclared(given: unknown): Json {
    return isObject(given) ? pick(given, (key) => !this.#declares(key)) : {};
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
