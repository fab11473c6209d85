/** What JSON would write in place of a value: a string for a Date. */
export function serialized(value: unknown): unknown {
  return Object(value).toJSON?.() ?? value;
}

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
    fields.append(name, serialized(value) as string);
    return fields;
  }
  const repeats = Array.isArray(value) && !value.some(isNested);
  for (const [key, inner] of value instanceof URLSearchParams ? value : Object.entries(value)) {
    appendFields(fields, inner, repeats ? name : name ? `${name}[${key}]` : key);
  }
  return fields;
}
