// Reading a Standard Schema. What the standard does not tell is taken from each library's own API.
import {
  hasOutline,
  isJoi,
  type Json,
  mayBeMissing,
  outlineOf,
  READS_STRINGS,
  toJsonSchema,
} from 'one-track-validate/internal';
import { upgradeSchema } from '../../upgrade/schema.js';
import { VALIBOT_OPTIONS, ZOD_OPTIONS } from './corrections.js';
import { isOptionalSometimes, joiJsonSchema } from './joi.js';

const CONVERTERS: Json = {
  zod4: 'z.toJSONSchema',
  zod: 'zodToJsonSchema from zod-to-json-schema',
  valibot: 'toJsonSchema from @valibot/to-json-schema',
  effect: 'JSONSchema.make',
};

/** The JSON Schema of what a schema takes in. If it is not complete, there is advice on that. */
export function toExported(schema: Json): { json: Json; advice?: string } {
  const { jsonSchema, vendor } = schema['~standard'];
  const options = schema._zod ? ZOD_OPTIONS : vendor === 'valibot' ? VALIBOT_OPTIONS : {};
  const convert = (part: Json): Json => toJsonSchema(part, options);
  try {
    if (jsonSchema)
      return { json: tidy(isJoi(schema) ? joiJsonSchema(schema, convert) : convert(schema)) };
    const $comment = `This ${vendor} schema offers no Standard JSON Schema`;
    const converter =
      CONVERTERS[schema._zod ? 'zod4' : vendor] ?? "the library's JSON Schema converter";
    const known = hasOutline(schema) ? 'only its types and keys are' : 'nothing of it is';
    const advice = `${$comment}, so ${known} known. Pass it to withJsonSchema() of one-track-validate, with ${converter}`;
    return { json: tidy({ ...(hasOutline(schema) && outlineOf(schema)), $comment }), advice };
  } catch (error) {
    const $comment = `This ${vendor} schema has no JSON Schema: ${(error as Error).message}`;
    return { json: { $comment }, advice: `${$comment}. Change that part of it` };
  }
}

/** Through JSON, which drops what a correction has set to `undefined`. Zod 3's tuples are of draft 7. */
function tidy(json: Json): Json {
  return JSON.parse(JSON.stringify(json), (key, node) => {
    if (key === READS_STRINGS) return undefined;
    return node?.type === 'array' ? upgradeSchema(node, false) : node;
  });
}

/** Whether a field may be left out. */
export function isOptional(schema: Json): boolean {
  if (isJoi(schema))
    return schema.$_getFlag('presence') !== 'required' || isOptionalSometimes(schema);
  // Asking Zod to validate would run the refinements of an optional schema.
  if (schema['~standard'].vendor === 'zod' && mayBeMissing(schema)) return true;
  try {
    const result = schema['~standard'].validate(undefined);
    if (!(result instanceof Promise)) return !result.issues;
    result.catch(() => {});
    return /optional|nullish/.test(schema.type);
  } catch {
    return false;
  }
}
