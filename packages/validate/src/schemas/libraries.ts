// What Standard Schema leaves to each library, and where a library's default would surprise.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isThenable } from 'one-track/internal';
import type { Json } from '../reader/json.js';
import { isJoi, isOptionalByDefault } from '../reader/json-schema.js';
import type { Fields } from '../types.js';
import type { Check, SchemaResult } from './standard.js';
import { canStopZod, isZod, zodCheck } from './zod.js';

/** Returns the function that validates a value with a Standard Schema. */
export function toCheck(schema: StandardSchemaV1): Check {
  if (isZod(schema)) return zodCheck(schema);
  const standard = schema['~standard'];
  if (isJoi(schema)) {
    return (value, abortEarly) => standard.validate(value, { libraryOptions: { abortEarly } });
  }
  return (value, isLarge) => {
    // Valibot's standard entry takes no options.
    const result =
      isLarge && '~run' in schema
        ? (schema as Json)['~run']({ value }, { abortEarly: true })
        : standard.validate(value);
    // The promise of another realm or library must not be taken for a result without issues.
    return isThenable(result) ? Promise.resolve(result as Promise<SchemaResult>) : result;
  };
}

/** Whether the check of a schema stops at the first issue of a large value. */
export function canStop(schema: StandardSchemaV1): boolean {
  if (isZod(schema)) return canStopZod(schema);
  return isJoi(schema) || '~run' in schema || schema['~standard'].vendor === 'one-track';
}

/** Like `toCheck`, for a whole part of the request. With `open`, keys that the schema does not name are allowed. */
export function wholeCheck(given: StandardSchemaV1, open: boolean): Check {
  if (!isJoi(given)) return toCheck(given);
  const schema = given as StandardSchemaV1 & Json;
  const guardsAbsence = isOptionalByDefault(schema);
  if (schema.type !== 'object') return toCheck(guardsAbsence ? schema.required() : schema);
  const check = toCheck(
    open && schema.$_getFlag('unknown') === undefined ? schema.unknown() : schema,
  );
  return guardsAbsence ? (value = {}, isLarge) => check(value, isLarge) : check;
}

/** Joi fields as one object schema, in which they can refer to each other and know their names. */
export function joinJoiFields(fields: Fields): StandardSchemaV1 | undefined {
  const schemas: Json[] = Object.values(fields);
  return schemas.every(isJoi) ? schemas[0]?.$_root.object(fields).unknown() : undefined;
}
