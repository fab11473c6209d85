import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isPlainObject } from 'one-track/internal';

/** Whether a value is a Standard Schema. In some libraries those are functions. */
export function isStandard(value: unknown): value is StandardSchemaV1 {
  return typeof (value as StandardSchemaV1 | undefined)?.['~standard']?.validate === 'function';
}

/** Whether arrays and objects are nested in a value more than `depth` deep. */
export function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (Array.isArray(value))
    return depth === 0 || value.some((item) => isDeeperThan(item, depth - 1));
  if (!isPlainObject(value)) return false;
  for (const key in value) if (depth === 0 || isDeeperThan(value[key], depth - 1)) return true;
  return depth === 0;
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
  const copy = {};
  if (isPlainObject(value))
    for (const key of Object.keys(value)) if (keep(key)) put(copy, key, value[key]);
  return copy;
}

/** A copy with other keys. */
export function renameKeys(
  record: Record<string, unknown>,
  rename: (key: string) => string,
): Record<string, unknown> {
  const copy = {};
  for (const key of Object.keys(record)) put(copy, rename(key), record[key]);
  return copy;
}

/** Unlike plain assignment, it keeps `__proto__` an ordinary key. */
function put(record: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') record[key] = value;
  else
    Object.defineProperty(record, key, {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    });
}
