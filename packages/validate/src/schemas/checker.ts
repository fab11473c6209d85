import { isPlainObject } from 'one-track/internal';
import type { Eventual } from '../eventual.js';
import { type Problem, toProblems } from '../problems.js';
import type { KnownSchema, Part } from '../types.js';
import { isStandard, pickKeys, renameKeys } from '../values.js';
import type { Check, Verdict } from './check.js';
import { fieldsCheck } from './fields.js';
import { wholeCheck } from './libraries.js';
import { type Nester, nesterFor } from './nested.js';
import { type Outline, outlineOf } from './outline.js';

/** The converted value, or the problems. */
export type Outcome = { value: unknown; problems?: undefined } | { problems: Problem[] };

const NONE: readonly string[] = [];

/** One schema, made ready for the part of a request or response that it validates. */
export class Checker {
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

  /** Checks a value. In a query or a form (`repeats`), a list of one looks like a lone value. */
  run(given: unknown, repeats = false): Eventual<Outcome> {
    let value = given;
    if (repeats && isPlainObject(given)) {
      this.#nest ??= nesterFor(this.#keys.outline, this.part === 'body');
      const nested = this.#nest(given);
      if (nested.issues) return { problems: toProblems(this.part, nested.issues) };
      value = nested.value;
    } else if (this.part === 'headers' && isPlainObject(given)) {
      value = this.#prepareHeaders(given);
    }
    const unknown = this.#denyUnknown ? Object.keys(this.#undeclared(value)) : NONE;
    // A strict schema would report those keys a second time.
    const verdict = this.#check(unknown.length > 0 ? this.#declared(value) : value);
    return verdict instanceof Promise
      ? verdict.then((settled) => this.#conclude(settled, given, unknown))
      : this.#conclude(verdict, given, unknown);
  }

  /** A form with those of the uploaded files that the schema may name. A strict one rejects others. */
  withFiles(form: unknown, files: object): Record<string, unknown> {
    const isWanted = (key: string): boolean => !this.#keys.outline || this.#declares(key);
    return { ...(form as object), ...pickKeys(files, isWanted) };
  }

  #conclude(verdict: Verdict, given: unknown, unknown: readonly string[]): Outcome {
    if (verdict.issues || unknown.length > 0) {
      const extra = unknown.map((key) => ({ message: 'is not allowed', path: [key] }));
      return { problems: toProblems(this.part, [...(verdict.issues ?? []), ...extra]) };
    }
    const { value } = verdict;
    const isComplete = !this.#open || (this.part === 'params' && this.#declaresAll(given));
    if (isComplete || !isPlainObject(value)) return { value };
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

/** HTTP writes a list with commas, and joins a repeated header in the same way. */
function splitHeader(text: string): string[] {
  return text === '' ? [] : text.split(',').map((item) => item.trim());
}

function lowerCase(text: string): string {
  return text.toLowerCase();
}
