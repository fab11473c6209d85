import { isPlainObject } from 'one-track/internal';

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
