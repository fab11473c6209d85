// Valibot offers no JSON Schema by itself, but its schemas are plain data.
import { type Json, mapValues, pick } from './json.js';

/** The schema of an uploaded file. */
export const FILE = { type: 'string', format: 'binary' };

/** Whether a class that a schema asks for is that of an uploaded file. */
export function isFileClass(given: unknown): boolean {
  return given === File || given === Blob;
}

/** The JSON Schema of what decides how a value is sent: its types, its keys and its files. */
export function outlineOf(schema: Json): Json {
  const { type, wrapped, entries, item, items, value, rest, options } = schema;
  if (wrapped) {
    const inner = outlineOf(wrapped);
    return /^null/.test(type) ? { anyOf: [inner, { type: 'null' }] } : inner;
  }
  if (type === 'file' || type === 'blob' || isFileClass(schema.class)) return FILE;
  if (/^(union|variant|intersect)$/.test(type)) return { anyOf: options.map(outlineOf) };
  const other = item ?? rest ?? (type === 'record' ? value : undefined);
  const others = other && outlineOf(other);
  if (/array|tuple/.test(type)) {
    return pick({ type: 'array', prefixItems: items?.map(outlineOf), items: others });
  }
  if (!entries && type !== 'record')
    return /^(string|number|boolean|null)$/.test(type) ? { type } : {};
  const properties = entries && mapValues(entries, outlineOf);
  return pick({ type: 'object', properties, additionalProperties: others });
}
