// Reading a Standard Schema. What the standard does not tell is taken from each library's own API.
import {
  isJoi,
  isOptionalByDefault,
  type Json,
  outlineOf,
  toJsonSchema,
} from 'one-track-validate/internal';
import { isOptionalSometimes, joiJsonSchema } from './joi.js';
import { VALIBOT_OPTIONS } from './valibot.js';
import { ZOD_OPTIONS } from './zod.js';

const LIBRARY_OPTIONS: Json = { zod: ZOD_OPTIONS, valibot: VALIBOT_OPTIONS };

/** The JSON Schema of what a schema takes in. If there is none, one that allows all and says why. */
export function toExported(schema: Json): Json {
  const { jsonSchema, vendor } = schema['~standard'];
  if (!jsonSchema) {
    const structure = vendor === 'valibot' ? outlineOf(schema) : {};
    return { ...structure, $comment: `This ${vendor} schema offers no Standard JSON Schema` };
  }
  try {
    const convert = (part: Json): Json => toJsonSchema(part, LIBRARY_OPTIONS[vendor]);
    // Through JSON, which drops what a correction has set to `undefined`.
    return JSON.parse(
      JSON.stringify(isJoi(schema) ? joiJsonSchema(schema, convert) : convert(schema)),
    );
  } catch (error) {
    return { $comment: `This ${vendor} schema has no JSON Schema: ${(error as Error).message}` };
  }
}

/** Whether a field may be left out. */
export function isOptional(schema: Json): boolean {
  if (isJoi(schema))
    return schema.$_getFlag('presence') !== 'required' || isOptionalSometimes(schema);
  // Asking Zod to validate would run the refinements of an optional schema.
  if (schema._zod?.optin) return true;
  try {
    const result = schema['~standard'].validate(undefined);
    if (!(result instanceof Promise)) return !result.issues;
    result.catch(() => {});
    return /optional|nullish/.test(schema.type);
  } catch {
    return false;
  }
}

/** Whether `validate` needs a body for this schema. To Joi alone every body would be optional. */
export function needsBody(schema: Json, hasRequiredKeys: boolean): boolean {
  if (isOptionalByDefault(schema)) return schema.type !== 'object' || hasRequiredKeys;
  return !isOptional(schema);
}
