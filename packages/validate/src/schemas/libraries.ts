// What Standard Schema leaves to each library, and where a library's default would surprise.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isThenable } from 'one-track/internal';
import type { Fields } from '../types.js';
import { isLargerThan } from '../values.js';
import type { Check, Verdict } from './check.js';
import { isZod, zodCheck } from './zod.js';

/** Past this Joi stops at the first problem: it overflows the stack if it gathers too many. */
const MAX_JOI_ITEMS = 10_000;

interface JoiSchema extends StandardSchemaV1 {
  readonly type: string;
  readonly $_root: { object(fields: Fields): JoiSchema };
  $_getFlag(name: string): unknown;
  unknown(): JoiSchema;
  required(): JoiSchema;
}

/** The check of a Standard Schema. */
export function toCheck(schema: StandardSchemaV1): Check {
  if (isZod(schema)) return zodCheck(schema);
  const standard = schema['~standard'];
  if (!isJoi(schema)) {
    return (value) => {
      const verdict = standard.validate(value);
      // The promise of another realm or library must not be taken for a verdict without issues.
      return isThenable(verdict) ? Promise.resolve(verdict as Promise<Verdict>) : verdict;
    };
  }
  return (value) =>
    standard.validate(value, {
      libraryOptions: { abortEarly: isLargerThan(value, MAX_JOI_ITEMS) },
    });
}

/** The check of a whole part. With `open`, keys that the schema does not name are no problem. */
export function wholeCheck(schema: StandardSchemaV1, open: boolean): Check {
  if (!isJoi(schema) || schema.type === 'any') return toCheck(schema);
  const isUnset = (flag: string): boolean => schema.$_getFlag(flag) === undefined;
  // To Joi all is optional, so sending no body would get past every rule.
  const guardsAbsence = isUnset('presence') && isUnset('default');
  if (schema.type !== 'object') return toCheck(guardsAbsence ? schema.required() : schema);
  const check = toCheck(open && isUnset('unknown') ? schema.unknown() : schema);
  return guardsAbsence ? (value = {}) => check(value) : check;
}

/** Joi fields as one object schema, in which they can refer to each other and know their names. */
export function joinJoiFields(fields: Fields): StandardSchemaV1 | undefined {
  const schemas = Object.values(fields);
  return schemas.every(isJoi) ? schemas[0]?.$_root.object(fields).unknown() : undefined;
}

function isJoi(schema: StandardSchemaV1): schema is JoiSchema {
  return schema['~standard'].vendor === 'joi' && '$_root' in schema;
}
