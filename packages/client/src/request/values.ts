/** The name of a value's built-in type, such as `Map`. For a class of one's own it is `Object`. */
export function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** What JSON would write in place of a value: a string for a Date. */
export function serialized(value: unknown): unknown {
  return Object(value).toJSON?.() ?? value;
}

/** The error for a value in whose place the route would get another, or none. */
export function unsendable(name: string, value: unknown): TypeError {
  const type = typeName(value);
  return new TypeError(
    `The ${/Number|Date/.test(type) ? value : type} in "${name}" cannot be sent`,
  );
}

/** Throws for an object whose content is not in its fields, such as a Map, a Promise or bytes. */
export function checkFields(name: string, value: unknown): void {
  if (typeof value !== 'object' || /^(Null|Object|Array|Blob|File|FileList)$/.test(typeName(value)))
    return;
  if (ArrayBuffer.isView(value) || Object.keys(value as object).length === 0)
    throw unsendable(name, value);
}

/** A value as a path, a query or a header holds it. */
export function toText(name: string, value: unknown): string {
  const text = `${value}`;
  if (typeof value === 'function' || (typeof value === 'object' && text.includes('[object ')))
    throw unsendable(name, value);
  return text;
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
