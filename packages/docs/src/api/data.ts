import { isRecord } from 'one-track/internal';

/** An object out of a user's document: nothing is known of its fields. */
export type Data = Readonly<Record<string, unknown>>;

/** The value if it is an object, and otherwise an empty one. */
export function asData(value: unknown): Data {
  return isRecord(value) ? value : {};
}

/** The value if it is an array, and otherwise an empty one. */
export function asArray(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

/** A string or number as a string, and anything else as `''`. YAML reads `version: 2` as a number. */
export function asString(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

/** A string as it is, and any other value as JSON. */
export function show(value: unknown): string {
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}

/** A value as indented JSON. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, null, 2);
}
