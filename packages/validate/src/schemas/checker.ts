import { isPlainObject } from 'one-track/internal';
import { type Problem, toProblems } from '../problems.js';
import type { KnownSchema, Part } from '../types.js';
import { isStandard, pickKeys, renameKeys } from '../values.js';
import { fieldsCheck } from './fields.js';
import { type Check, wholeCheck } from './libraries.js';
import { type Nester, nesterFor } from './nested.js';
import { type Outline, outlineOf } from './outline.js';

/** The converted value, or the problems. */
export type Outcome = { value: unknown; problems?: undefined } | { problems: Problem[] };

/** One schema, made ready for the part of a call or an answer that it checks. */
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
  async run(given: unknown, repeats = false): Promise<Outcome> {
    let value = given;
    if (isPlainObject(given) && repeats) {
      this.#nest ??= nesterFor(this.#keys.outline, this.part === 'body');
      const nested = this.#nest(given);
      if (nested.issues) return { problems: toProblems(this.part, nested.issues) };
      value = nested.value;
    } else if (isPlainObject(given) && this.part === 'headers') {
      value = this.#prepareHeaders(given);
    }
    const unknown = this.#denyUnknown ? Object.keys(this.#undeclared(value)) : [];
    // A strict schema would report those keys a second time.
    const verdict = await this.#check(unknown.length > 0 ? this.#declared(value) : value);
    const issues = [
      ...(verdict.issues ?? []),
      ...unknown.map((key) => ({ message: 'is not allowed', path: [key] })),
    ];
    if (verdict.issues || issues.length > 0) return { problems: toProblems(this.part, issues) };
    if (!this.#open || !isPlainObject(verdict.value)) return { value: verdict.value };
    const whole = { ...this.#undeclared(given), ...verdict.value };
    return { value: this.part === 'headers' ? renameKeys(whole, lowerCase) : whole };
  }

  /** What to hand on in place of a value that failed. */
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
