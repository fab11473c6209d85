import { checkFields, serialized, toText, unsendable } from './values.js';

function isNested(value: unknown): boolean {
  return value !== null && typeof serialized(value) === 'object' && !(value instanceof Blob);
}

/**
 * Appends a value's fields to a query string or a form. An array of scalars repeats the name.
 * Anything deeper uses brackets, as in `where[min]=1`.
 */
export function appendFields<Fields extends URLSearchParams | FormData>(
  fields: Fields,
  value: unknown,
  name = '',
): Fields {
  if (value === undefined || value === null) return fields;
  if (!isNested(value)) {
    if (value && !name) throw unsendable('query', value);
    const isUpload = value instanceof Blob && fields instanceof FormData;
    fields.append(name, isUpload ? (value as never) : toText(name, serialized(value)));
    return fields;
  }
  if (!(value instanceof URLSearchParams)) checkFields(name || 'query', value);
  const repeats = Array.isArray(value) && !value.some(isNested);
  for (const [key, inner] of value instanceof URLSearchParams ? value : Object.entries(value)) {
    appendFields(fields, inner, repeats ? name : name ? `${name}[${key}]` : key);
  }
  return fields;
}
