import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isObject, type Json, mapValues } from './json.js';
import { hasOutline, outlineOf } from './outline.js';
import { targetOf, toRef } from './pointer.js';
import { READS_STRINGS, Shape } from './shape.js';

/** Whether a value is a Standard Schema. In some libraries those are functions. */
export function isStandard(value: unknown): value is StandardSchemaV1 {
  return typeof (value as StandardSchemaV1 | undefined)?.['~standard']?.validate === 'function';
}

/** Whether a Standard Schema is one of Joi. */
export function isJoi(schema: Json): boolean {
  return schema['~standard'].vendor === 'joi' && '$_root' in schema;
}

/** Whether a Joi schema is optional only by default, so that a missing body would pass every rule. */
export function isOptionalByDefault(schema: Json): boolean {
  const isUnset = (flag: string): boolean => schema.$_getFlag(flag) === undefined;
  return isJoi(schema) && schema.type !== 'any' && isUnset('presence') && isUnset('default');
}

/** The JSON Schema of a schema's input, from its own library. Throws if that cannot write one. */
export function toJsonSchema(schema: Json, options?: Json): Json {
  // Without these, Zod, Valibot and ArkType give up on a whole object for one date or transform in it.
  const fallback = ({ base }: Json): Json => base;
  const libraryOptions = { unrepresentable: 'any', errorMode: 'ignore', fallback, ...options };
  return schema['~standard'].jsonSchema.input({ target: 'draft-2020-12', libraryOptions });
}

/** The shape of a Standard Schema, or of a map of them. What a schema does not tell stays open. */
export function shapeOf(schema: Json): Shape {
  const root = isStandard(schema)
    ? describe(schema)
    : { properties: mapValues(schema, (field, name) => describe(field, 'properties', name)) };
  return new Shape((ref) => targetOf(ref, root), [root]);
}

/** The references of the result are those for the place that `keys` lead to. */
function describe(schema: Json, ...keys: string[]): Json {
  try {
    const json = hasOutline(schema) ? outlineOf(schema) : toJsonSchema(schema);
    return JSON.parse(JSON.stringify(json), (key, value) => {
      if (key === '$ref' && typeof value === 'string')
        return toRef(...keys) + value.replace(/^#(\/$)?/, '');
      return isJoi(schema) && value?.type && !isObject(value.type) ? asJoiReads(value) : value;
    });
  } catch {
    return {};
  }
}

/** Joi converts strings by itself, with rules such as `empty('')`, and does not mark a loose object. */
function asJoiReads(json: Json): Json {
  if (json.properties) return { additionalProperties: {}, ...json };
  return /object|array/.test(json.type) ? json : { ...json, [READS_STRINGS]: true };
}
