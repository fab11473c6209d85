import type { StandardSchemaV1 } from '@standard-schema/spec';
import { andThen } from '../eventual.js';
import { MAX_ISSUES } from '../issues.js';
import { isObject, put } from '../reader/json.js';
import type { Shape } from '../reader/shape.js';
import type { Check } from './checks.js';

/** A check that also reports undeclared keys. Throws if the schema declares none. */
export function denyingUnknown(check: Check, shape: Shape): Check {
  if (![shape, shape.item(0)].some(namesKeys)) {
    throw new TypeError(
      'validate(): config.denyUnknown needs a map of fields or an object schema that names its keys',
    );
  }
  return (value, isLarge) => {
    const unknown: StandardSchemaV1.Issue[] = [];
    // A strict schema would report those keys a second time.
    return andThen(check(withoutUnknown(value, shape, unknown), isLarge), (result) =>
      unknown.length > 0 ? { issues: [...(result.issues ?? []), ...unknown] } : result,
    );
  };
}

/**
 * A copy of a value without its undeclared keys, at any depth, each of which is added to `issues`.
 * Inside the value, a record, a loose object and one that is preprocessed declare every key.
 */
function withoutUnknown(
  value: unknown,
  shape: Shape | undefined,
  issues: StandardSchemaV1.Issue[],
  path: PropertyKey[] = [],
): unknown {
  if (!shape || shape.isOpen || typeof value !== 'object') return value;
  if (Array.isArray(value)) {
    return value.map((item, at) => withoutUnknown(item, shape.item(at), issues, [...path, at]));
  }
  if (!isObject(value)) return value;
  const isClosed =
    namesKeys(shape) && (path.length === 0 || !(shape.others() || shape.readsStrings));
  const copy = Object.create(Object.getPrototypeOf(value));
  for (const key of Object.keys(value)) {
    if (!isClosed || shape.properties().has(key)) {
      put(copy, key, withoutUnknown(value[key], shape.property(key), issues, [...path, key]));
    } else if (issues.length < MAX_ISSUES) {
      issues.push({ message: 'is not allowed', path: [...path, key] });
    }
  }
  return copy;
}

/** Whether a schema lists the keys of an object, in any of its branches. */
function namesKeys(shape: Shape): boolean {
  return shape.possible.some(({ properties }) => properties);
}
