import { isRecord as isData } from 'one-track/internal';

export { isData };

/** An object out of a user's document: nothing is known of its fields. */
export type Data = Readonly<Record<string, unknown>>;

/** The value if it is an object, and otherwise an empty one. */
export function asData(value: unknown): Data {
  return isData(value) ? value : {};
}

/** The value if it is an array, and otherwise an empty one. */
export function asList(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

/** A string or number as text, and anything else as `''`. YAML reads `version: 2` as a number. */
export function asText(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

/** A string as it is, and any other value as JSON. */
export function show(value: unknown): string {
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}
