import type { Json } from '../../json.js';
import { FILE, isFileClass, markLenientFormat, restoreFlags } from './corrections.js';

/** The options with which the JSON Schema of @valibot/to-json-schema accepts what the schema does. */
export const VALIBOT_OPTIONS = {
  // Without this, Valibot gives up on a whole object for one date or transform in it.
  errorMode: 'ignore',
  overrideSchema({ valibotSchema, jsonSchema }: Json): Json | undefined {
    if (isFile(valibotSchema)) return { ...jsonSchema, ...FILE };
    // A variant takes the first option that passes, even if another would too.
    const { oneOf, ...others } = jsonSchema;
    return valibotSchema.type === 'variant' && oneOf ? { ...others, anyOf: oneOf } : undefined;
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

/** What decides how a value is sent, for a schema that offers no JSON Schema: files and nesting. */
export function valibotStructure(schema: Json): Json {
  if (schema.wrapped) {
    const { type, ...inner } = valibotStructure(schema.wrapped);
    return type ? { type: /null/.test(schema.type) ? [type, 'null'].flat() : type, ...inner } : {};
  }
  if (isFile(schema)) return FILE;
  if (schema.type === 'array') return { type: 'array', items: valibotStructure(schema.item) };
  return schema.entries || schema.type === 'record' ? { type: 'object' } : {};
}

function isFile({ type, class: wanted }: Json): boolean {
  return type === 'file' || type === 'blob' || isFileClass(wanted);
}
