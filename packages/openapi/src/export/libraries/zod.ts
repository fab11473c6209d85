import { booleanWords, FILE, isFileClass, type Json } from 'one-track-validate/internal';
import { ANY_DATE, markLenientFormat, restoreFlags } from './corrections.js';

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
