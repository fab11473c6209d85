import type { StandardSchemaV1 } from '@standard-schema/spec';
import { convert, parseParts, split } from '../reader/convert.js';
import { type Json, own } from '../reader/json.js';
import { takeNested, Unreadable } from '../reader/nested-fields.js';
import type { Shape } from '../reader/shape.js';
import { isTooDeep, TOO_DEEP } from '../reader/size.js';
import type { Part } from '../types.js';

/** Gives fields of strings their declared types, or the issues of those that are past a limit. */
export type FieldReader = (fields: Json) => StandardSchemaV1.Result<Json>;

/**
 * Prepares fields that came as strings for their schemas. `n=1` becomes a number, `tag=red` an array
 * and `where[min]=1` an object, where the schema asks for one. In a form, an object may also be JSON.
 * Returns `undefined` if every field stays as it is.
 */
export function fieldReader(root: Shape, part: Part): FieldReader | undefined {
  const declared = root.properties();
  const others = root.others();
  const how = root.readsStrings || root.isOpen ? 'structure' : 'cautious';
  const isNested = ({ types }: Shape): boolean => types.has('array') || types.has('object');
  const needsWork = (shape: Shape): boolean =>
    isNested(shape) || !(shape.readsStrings || shape.isOnly('string') || shape.types.size === 0);
  const listed = [...declared].filter(([, shape]) => needsWork(shape));
  const hasOthers = others !== undefined && needsWork(others);
  if (listed.length === 0 && !hasOthers) return undefined;

  return (given) => {
    const fields = { ...given };
    for (const [name, shape] of listed) {
      const nested = isNested(shape) ? takeNested(fields, name, declared) : undefined;
      if (nested instanceof Unreadable)
        return { issues: [{ message: nested.message, path: [name] }] };
      const flat = part === 'headers' ? splitHeader(own(fields, name), shape) : own(fields, name);
      const plain = part === 'body' ? parseJson(flat, shape) : flat;
      const value =
        plain === undefined || nested === undefined ? (nested ?? plain) : [plain, nested].flat();
      if (isTooDeep(value)) return { issues: [{ message: TOO_DEEP, path: [name] }] };
      if (value !== undefined) fields[name] = plain === flat ? convert(value, shape, how) : value;
    }
    for (const name of hasOthers ? Object.keys(fields) : []) {
      if (!declared.has(name) && !isTooDeep(fields[name]))
        fields[name] = convert(fields[name], others, how);
    }
    return { value: fields };
  };
}

/** HTTP writes an array with commas, and joins a repeated header in the same way. */
function splitHeader(sent: unknown, shape: Shape): unknown {
  const isJoined = typeof sent === 'string' && shape.isOnly('array');
  return isJoined ? split(sent, ',').map((item) => item.trim()) : sent;
}

/** What is not JSON is left as it was sent, for the schema to reject. */
function parseJson(sent: unknown, shape: Shape): unknown {
  const inner = shape.isOnly('array') ? shape.item(0) : shape;
  const parsed =
    inner.isOnly('object') && !inner.readsStrings ? parseParts([sent].flat(), shape) : sent;
  return parsed instanceof Unreadable ? sent : parsed;
}
