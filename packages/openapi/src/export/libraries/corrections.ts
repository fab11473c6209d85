// Corrections that the JSON Schema of several libraries needs. Each changes a schema in place.

import type { Json } from '../../json.js';
import { LENIENT_FORMAT, LENIENT_NAMES } from '../../upgrade/schema.js';
import { patternOf } from './pattern.js';

/** The schema of what `new Date` reads. */
export const ANY_DATE = { type: ['string', 'number'], format: 'date-time', [LENIENT_FORMAT]: true };

/** The part of a schema that holds a regular expression's source: itself, or one of its `allOf`. */
export function holderOf(json: Json, { source }: RegExp): Json | undefined {
  return [json, ...(json.allOf ?? [])].find((part) => part.pattern === source);
}

/** Libraries export a regular expression without its flags. */
export function restoreFlags(json: Json, regex: unknown): void {
  if (!(regex instanceof RegExp) || !/[imsvy]/.test(regex.flags)) return;
  const holder = holderOf(json, regex);
  if (!holder) return;
  holder.pattern = patternOf(regex);
  if (holder.pattern === undefined) holder.$comment = `Must match ${regex}`;
}

/** Notes that the library accepts more than the RFC of the schema's format does. */
export function markLenientFormat(json: Json): void {
  if (LENIENT_NAMES.test(json.format)) json[LENIENT_FORMAT] = true;
}
