import { booleanWords, FILE, isFileClass, type Json } from 'one-track-validate/internal';
import { markLenientFormat, restoreFlags } from './corrections.js';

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
