import type { StandardSchemaV1 } from '@standard-schema/spec';
import { convert, parseParts } from '../reader/convert.js';
import { type Json, own } from '../reader/json.js';
import { isTooDeep, TOO_DEEP, takeNested, Unreadable } from '../reader/nested-fields.js';
import type { Shape } from '../reader/shape.js';

/** Gives flat fields their declared structure, or the issues of those that are past a limit. */
export type Nester = (fields: Json) => StandardSchemaV1.Result<Json>;

/**
 * Prepares the fields of a query or a form for their schemas. `where[min]=1` becomes an object and
 * `tag=red` an array, where the schema asks for one. In a form, an object may also be sent as JSON.
 */
export function nesterFor(root: Shape, isForm: boolean): Nester {
  const declared = root.properties();
  const nestable = [...declared].filter(
    ([, { types }]) => types.has('array') || types.has('object'),
  );
  return (given) => {
    const fields = { ...given };
    for (const [name, shape] of nestable) {
      const nested = takeNested(fields, name, declared);
      if (nested instanceof Unreadable)
        return { issues: [{ message: nested.message, path: [name] }] };
      const flat = own(fields, name);
      const plain = isForm ? parseJson(flat, shape) : flat;
      const value =
        plain === undefined || nested === undefined ? (nested ?? plain) : [plain, nested].flat();
      if (isTooDeep(value)) return { issues: [{ message: TOO_DEEP, path: [name] }] };
      if (value !== undefined)
        fields[name] = plain === flat ? convert(value, shape, 'structure') : value;
    }
    return { value: fields };
  };
}

/** What is not JSON is left as it was sent, for the schema to reject. */
function parseJson(sent: unknown, shape: Shape): unknown {
  const inner = shape.isOnly('array') ? shape.item(0) : shape;
  const parsed =
    inner.isOnly('object') && !inner.readsStrings ? parseParts([sent].flat(), shape) : sent;
  return parsed instanceof Unreadable ? sent : parsed;
}
