/** Computes a value on first use and caches it. A thrown error is not cached. */
export function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** The value under a key, which is computed and stored if the map lacks it. */
export function cached<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}

/** The reason phrase of a status. `node:http` is slow to import, so that waits until one is needed. */
export function statusText(status: number | string): string | undefined {
  return process.getBuiltinModule('node:http').STATUS_CODES[status];
}
