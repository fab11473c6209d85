import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isPlainObject } from 'one-track/internal';
import { andThen, mapAll } from '../eventual.js';
import { MAX_ISSUES } from '../issues.js';
import { own } from '../reader/json.js';
import type { Fields } from '../types.js';
import { joinJoiFields, toCheck } from './libraries.js';
import type { Check, SchemaResult } from './standard.js';

/** Validates a map of fields. It keeps undeclared keys, and reads `undefined` as an empty object. */
export function fieldsCheck(fields: Fields): Check {
  const joined = joinJoiFields(fields);
  const check = joined ? toCheck(joined) : checkEach(fields);
  return (value = {}, isLarge) =>
    isPlainObject(value) ? check(value, isLarge) : { issues: [{ message: 'must be an object' }] };
}

function checkEach(fields: Fields): Check {
  const checks = Object.entries(fields).map(([name, field]) => ({ name, check: toCheck(field) }));
  function combine(record: Record<string, unknown>, results: SchemaResult[]): SchemaResult {
    const converted = { ...record };
    const failures: StandardSchemaV1.Issue[][] = [];
    for (let index = 0; index < checks.length; index++) {
      const { name } = checks[index] as (typeof checks)[number];
      const result = results[index] as SchemaResult;
      if (result.issues) {
        failures.push(
          result.issues
            .slice(0, MAX_ISSUES)
            .map(({ message, path = [] }) => ({ message, path: [name, ...path] })),
        );
      } else if (result.value === undefined) {
        delete converted[name];
      } else {
        converted[name] = result.value;
      }
    }
    return failures.length > 0 ? { issues: failures.flat() } : { value: converted };
  }
  return (value, isLarge) => {
    const record = value as Record<string, unknown>;
    const results = mapAll(checks, ({ name, check }) => check(own(record, name), isLarge));
    return andThen(results, (settled) => combine(record, settled));
  };
}
