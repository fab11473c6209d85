import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isPlainObject } from 'one-track/internal';
import type { Fields } from '../types.js';
import { type Check, joinJoiFields, toCheck, type Verdict } from './libraries.js';

/** The check of a map of fields. It keeps undeclared keys, and reads nothing as an empty object. */
export function fieldsCheck(fields: Fields): Check {
  const joined = joinJoiFields(fields);
  const check = joined ? toCheck(joined) : checkEach(fields);
  return (value = {}) =>
    isPlainObject(value) ? check(value) : { issues: [{ message: 'must be an object' }] };
}

function checkEach(fields: Fields): Check {
  const checks = Object.entries(fields).map(([name, field]) => ({ name, check: toCheck(field) }));
  return async (value) => {
    const record = value as Record<string, unknown>;
    const verdicts = await Promise.all(
      checks.map(async ({ name, check }) =>
        check(Object.hasOwn(record, name) ? record[name] : undefined),
      ),
    );
    const converted = { ...record };
    const failures: StandardSchemaV1.Issue[][] = [];
    for (const [index, { name }] of checks.entries()) {
      const verdict = verdicts[index] as Verdict;
      if (verdict.issues) {
        failures.push(
          verdict.issues.map(({ message, path = [] }) => ({ message, path: [name, ...path] })),
        );
      } else if (verdict.value === undefined) {
        delete converted[name];
      } else {
        converted[name] = verdict.value;
      }
    }
    return failures.length > 0 ? { issues: failures.flat() } : { value: converted };
  };
}
