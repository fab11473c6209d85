import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isPlainObject } from 'one-track/internal';

/** Whether a value is a Standard Schema. In some libraries those are functions. */
export function isStandard(value: unknown): value is StandardSchemaV1 {
  return typeof (value as StandardSchemaV1 | undefined)?.['~standard']?.validate === 'function';
}

/** Whether arrays and objects are nested in a value more than `depth` deep. */
export function isDeeperThan(value: unknown, depth: number): boolean {
  const items = itemsOf(value);
  if (!items) return false;
  return depth === 0 || items.some((item) => isDeeperThan(item, depth - 1));
}

/** Whether the arrays and objects of a value hold more than `size` items in all. */
export function isLargerThan(value: unknown, size: number): boolean {
  const found = [value];
  for (const item of found) {
    const items = itemsOf(item) ?? [];
    if (found.length - 1 + items.length > size) return true;
    found.push(...items);
  }
  return false;
}

function itemsOf(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value;
  return isPlainObject(value) ? Object.values(value) : undefined;
}

/** A copy with some of the keys. What is not an object has none. */
export function pickKeys(value: unknown, keep: (key: string) => boolean): Record<string, unknown> {
  const entries = isPlainObject(value) ? Object.entries(value) : [];
  return Object.fromEntries(entries.filter(([key]) => keep(key)));
}

/** A copy with other keys. Unlike assignment, it keeps `__proto__` an ordinary key. */
export function renameKeys(
  record: Record<string, unknown>,
  rename: (key: string) => string,
): Record<string, unknown> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [rename(key), value]));
}
