// What Standard Schema leaves to each library, and where a library's default would surprise.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isPlainObject, isThenable } from 'one-track/internal';
import type { Json } from '../reader/json.js';
import { isJoi, isOptionalByDefault } from '../reader/json-schema.js';
import type { Fields } from '../types.js';
import type { Check, SchemaResult } from './standard.js';
import { isZod, zodCheck } from './zod.js';

/** Past this Joi stops at the first issue: it overflows the stack if it gathers too many. */
const MAX_JOI_ITEMS = 10_000;

/** Returns the function that validates a value with a Standard Schema. */
export function toCheck(schema: StandardSchemaV1): Check {
  if (isZod(schema)) return zodCheck(schema);
  const standard = schema['~standard'];
  if (!isJoi(schema)) {
    return (value) => {
      const result = standard.validate(value);
      // The promise of another realm or library must not be taken for a result without issues.
      return isThenable(result) ? Promise.resolve(result as Promise<SchemaResult>) : result;
    };
  }
  return (value) =>
    standard.validate(value, {
      libraryOptions: { abortEarly: isLargerThan(value, MAX_JOI_ITEMS) },
    });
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
  return guardsAbsence ? (value = {}) => check(value) : check;
}

/** Joi fields as one object schema, in which they can refer to each other and know their names. */
export function joinJoiFields(fields: Fields): StandardSchemaV1 | undefined {
  const schemas: Json[] = Object.values(fields);
  return schemas.every(isJoi) ? schemas[0]?.$_root.object(fields).unknown() : undefined;
}

/** Whether the arrays and objects of a value hold more than `size` items in all. */
function isLargerThan(value: unknown, size: number): boolean {
  const found = [value];
  for (const item of found) {
    const items = itemsOf(item) ?? [];
    if (found.length - 1 + items.length > size) return true;
    found.push(...items);
  }
  return false;
}

function itemsOf(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value;
  return isPlainObject(value) ? Object.values(value) : undefined;
}
