// Corrections to the JSON Schema that libraries write. Each changes a schema in place.
import { booleanWords, FILE, isFileClass, type Json } from 'one-track-validate/internal';
import { LENIENT_FORMAT, LENIENT_NAMES } from '../../upgrade/schema.js';
import { patternOf } from './pattern.js';

/** The schema of what `new Date` reads. */
export const ANY_DATE = { type: ['string', 'number'], format: 'date-time', [LENIENT_FORMAT]: true };

/** The options with which Zod's JSON Schema accepts what the schema does. */
export const ZOD_OPTIONS = {
  override({ zodSchema, jsonSchema: json }: Json): void {
    const { def, bag } = zodSchema._zod;
    const rules: Json[] = [def, ...(def.checks ?? []).map((check: Json) => check._zod.def)];
    for (const { pattern } of rules) restoreFlags(json, pattern);
    if (def.type === 'string' && /^(email|uri|duration)$/.test(json.format))
      markLenientFormat(json);
    // Zod exports a pattern for this format, but does not validate with it.
    if (json.format === 'ipv6') delete json.pattern;
    if (def.coerce && def.type === 'date') Object.assign(json, { ...ANY_DATE, ...json });
    if (def.coerce && def.type === 'bigint') json.type ??= ['integer', 'string'];
    json.examples ??= booleanWords(zodSchema);
    // Every integer gets these bounds, which tools would offer as examples.
    if (json.minimum === Number.MIN_SAFE_INTEGER) delete json.minimum;
    if (json.maximum === Number.MAX_SAFE_INTEGER) delete json.maximum;
    if (isFileClass(bag?.Class)) Object.assign(json, FILE);
    if (def.shape && json.required) {
      // A field with a fallback may be left out.
      json.required = json.required.filter((name: string) => !def.shape[name]?._zod.optin);
      if (json.required.length === 0) delete json.required;
    }
  },
};

/** The options with which the JSON Schema of @valibot/to-json-schema accepts what the schema does. */
export const VALIBOT_OPTIONS = {
  overrideSchema({ valibotSchema, jsonSchema }: Json): Json | undefined {
    const { type, class: wanted } = valibotSchema;
    if (type === 'file' || type === 'blob' || isFileClass(wanted))
      return { ...jsonSchema, ...FILE };
    jsonSchema.examples ??= booleanWords(valibotSchema);
    // A variant takes the first option that passes, even if another would too.
    const { oneOf, ...others } = jsonSchema;
    return type === 'variant' && oneOf ? { ...others, anyOf: oneOf } : undefined;
  },
  overrideAction({ valibotAction: { type, requirement }, jsonSchema: json }: Json): Json {
    restoreFlags(json, requirement);
    if (json.format !== 'uuid') markLenientFormat(json);
    if (json.format !== FILE.format) return json;
    if (type === 'min_size') json.minLength = requirement;
    if (type === 'max_size') json.maxLength = requirement;
    if (type === 'mime_type') {
      json.anyOf = requirement.map((contentMediaType: string) => ({ contentMediaType }));
    }
    return json;
  },
};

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
