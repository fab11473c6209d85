// What Standard Schema leaves to each library, and where a library's default would surprise.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { andThen, type Eventual, mapAll } from '../eventual.js';
import { MAX_ISSUES } from '../issues.js';
import { isObject, type Json, own } from '../reader/json.js';
import { isJoi, isOptionalByDefault, isStandard } from '../reader/json-schema.js';
import type { Fields, KnownSchema } from '../types.js';
import { canStopZod, isZod, zodCheck } from './zod.js';

/** What a schema returns: the converted value, or issues. */
export type SchemaResult = StandardSchemaV1.Result<unknown>;

/** Runs a schema. For a large value it stops at the first issue, if its library can. */
export type Check = (value: unknown, isLarge: boolean) => Eventual<SchemaResult>;

/** The check of a whole part. With `open`, keys that the schema does not name are allowed. */
export function partCheck(given: KnownSchema, open: boolean): Check {
  if (!isStandard(given)) return fieldsCheck(given);
  if (!isJoi(given)) return toCheck(given);
  const schema = given as StandardSchemaV1 & Json;
  const guardsAbsence = isOptionalByDefault(schema);
  if (schema.type !== 'object') return toCheck(guardsAbsence ? schema.required() : schema);
  const check = toCheck(
    open && schema.$_getFlag('unknown') === undefined ? schema.unknown() : schema,
  );
  return guardsAbsence ? (value = {}, isLarge) => check(value, isLarge) : check;
}

/** Whether the check of a schema stops at the first issue of a large value. */
export function canStop(schema: KnownSchema): boolean {
  if (!isStandard(schema)) return Object.values(schema).every(canStop);
  if (isZod(schema)) return canStopZod(schema);
  return isJoi(schema) || '~run' in schema || schema['~standard'].vendor === 'one-track';
}

function toCheck(schema: StandardSchemaV1): Check {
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
    return result.then ? Promise.resolve(result) : result;
  };
}

/** Validates a map of fields. It keeps undeclared keys, and reads `undefined` as an empty object. */
function fieldsCheck(fields: Fields): Check {
  const schemas: Json[] = Object.values(fields);
  // In one object schema, Joi fields can refer to each other and know their names.
  const joined = schemas.every(isJoi) && schemas[0]?.$_root.object(fields).unknown();
  const check = joined ? toCheck(joined) : checkEach(fields);
  return (value = {}, isLarge) =>
    isObject(value) ? check(value, isLarge) : { issues: [{ message: 'must be an object' }] };
}

function checkEach(fields: Fields): Check {
  const checks = Object.entries(fields).map(([name, field]) => ({ name, check: toCheck(field) }));
  function combine(record: Json, results: SchemaResult[]): SchemaResult {
    const converted = { ...record };
    let issues: StandardSchemaV1.Issue[] | undefined;
    for (let index = 0; index < checks.length; index++) {
      const { name } = checks[index] as (typeof checks)[number];
      const result = results[index] as SchemaResult;
      if (result.issues) {
        issues ??= [];
        for (const { message, path = [] } of result.issues.slice(0, MAX_ISSUES))
          issues.push({ message, path: [name, ...path] });
      } else if (result.value === undefined) delete converted[name];
      else converted[name] = result.value;
    }
    return issues ? { issues } : { value: converted };
  }
  return (value, isLarge) => {
    const results = mapAll(checks, ({ name, check }) => check(own(value as Json, name), isLarge));
    return andThen(results, (settled) => combine(value as Json, settled));
  };
}
