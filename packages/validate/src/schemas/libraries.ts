// What Standard Schema leaves to each library, and where a library's default would surprise.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Fields } from '../types.js';
import { isLargerThan } from '../values.js';

/** Past this Joi stops at the first problem: it overflows the stack if it gathers too many. */
const MAX_JOI_ITEMS = 10_000;

/** A schema's verdict: the converted value, or issues. */
export type Verdict = StandardSchemaV1.Result<unknown>;

/** Runs a schema. */
export type Check = (value: unknown) => Verdict | Promise<Verdict>;

interface JoiSchema extends StandardSchemaV1 {
  readonly type: string;
  readonly $_root: { object(fields: Fields): JoiSchema };
  $_getFlag(name: string): unknown;
  unknown(): JoiSchema;
  required(): JoiSchema;
}

interface ZodSchema extends StandardSchemaV1 {
  safeParseAsync(
    value: unknown,
  ): Promise<{ data?: unknown; error?: StandardSchemaV1.FailureResult }>;
}

/** The check of a Standard Schema. */
export function toCheck(schema: StandardSchemaV1): Check {
  if (isZod(schema)) return zodCheck(schema);
  const standard = schema['~standard'];
  if (!isJoi(schema)) return (value) => standard.validate(value);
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

/**
 * Zod's standard entry tries a synchronous run first. That calls an asynchronous refinement twice,
 * and leaves the first promise's rejection unhandled, which ends the process.
 */
function zodCheck(schema: ZodSchema): Check {
  return async (value) => {
    const { data, error } = await schema.safeParseAsync(value);
    return error ? { issues: error.issues } : { value: data };
  };
}

function isJoi(schema: StandardSchemaV1): schema is JoiSchema {
  return schema['~standard'].vendor === 'joi' && '$_root' in schema;
}

function isZod(schema: StandardSchemaV1): schema is ZodSchema {
  return schema['~standard'].vendor === 'zod' && 'safeParseAsync' in schema;
}
