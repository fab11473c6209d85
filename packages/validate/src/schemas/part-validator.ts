import { isPlainObject, withUploads } from 'one-track/internal';
import type { Eventual } from '../eventual.js';
import { type Problem, toDetails } from '../issues.js';
import type { KnownSchema, Part } from '../types.js';
import { fieldsCheck } from './fields.js';
import { pickKeys, renameKeys } from './keys.js';
import { wholeCheck } from './libraries.js';
import { type Nester, nesterFor } from './nested.js';
import { type Outline, outlineOf } from './outline.js';
import type { Check, SchemaResult } from './standard.js';
import { isStandard } from './standard.js';

/** The converted value, or the issues. */
export type Outcome = { value: unknown; issues?: undefined } | { issues: Problem[] };

const NONE: readonly string[] = [];

/** One schema, made ready for the part of a request or response that it validates. */
export class PartValidator {
  readonly part: Part;
  readonly #schema: KnownSchema;
  readonly #check: Check;
  readonly #denyUnknown: boolean;
  /** Mount paths add params and proxies add headers, so no schema can name them all. */
  readonly #open: boolean;
  #known: { outline: Outline | undefined; spellings: Map<string, string> } | undefined;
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
  get #keys(): { outline: Outline | undefined; spellings: Map<string, string> } {
    if (!this.#known) {
      const outline = outlineOf(this.#schema);
      const names = [...(outline?.keys() ?? [])];
      this.#known = { outline, spellings: new Map(names.map((key) => [key.toLowerCase(), key])) };
    }
    return this.#known;
  }

  /** Validates a value. The fields of a query or a form (`isFlat`) first get their arrays and objects. */
  run(given: unknown, isFlat = false): Eventual<Outcome> {
    let value = given;
    if (isFlat && isPlainObject(given)) {
      this.#nest ??= nesterFor(this.#keys.outline, this.part === 'body');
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
    return { ...withUploads(form, pickKeys(files, isWanted) as typeof files) };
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
    for (const [key, { isArray }] of this.#keys.outline ?? []) {
      const value = Object.hasOwn(copy, key) ? copy[key] : undefined;
      if (!isArray || value === undefined || Array.isArray(value)) continue;
      copy[key] = typeof value === 'string' ? splitHeader(value) : [value];
    }
    return copy;
  }

  #declared(given: unknown): Record<string, unknown> {
    return pickKeys(given, (key) => this.#declares(key));
  }

  #undeclared(given: unknown): Record<string, unknown> {
    return pickKeys(given, (key) => !this.#declares(key));
  }

  #declares(key: string): boolean {
    return this.#keys.outline?.has(this.#spell(key)) ?? false;
  }
}

/** HTTP writes an array with commas, and joins a repeated header in the same way. */
function splitHeader(text: string): string[] {
  return text === '' ? [] : text.split(',').map((item) => item.trim());
}

function lowerCase(text: string): string {
  return text.toLowerCase();
}
