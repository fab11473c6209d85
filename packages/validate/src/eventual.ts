// Schemas are usually synchronous, and then a request must not pay for a promise.

/** A value, or a promise of it. */
export type Eventual<Value> = Value | Promise<Value>;

/** Calls `next` with a value at once, or when its promise resolves. */
export function andThen<Value, Result>(
  value: Eventual<Value>,
  next: (value: Value) => Eventual<Result>,
): Eventual<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** Maps items, and gives a promise of all the results only if one of them is a promise. */
export function mapAll<Item, Result>(
  items: readonly Item[],
  map: (item: Item) => Eventual<Result>,
): Eventual<Result[]> {
  const results = new Array<Eventual<Result>>(items.length);
  let isPending = false;
  let index = 0;
  try {
    for (; index < items.length; index++) {
      const result = map(items[index] as Item);
      isPending ||= result instanceof Promise;
      results[index] = result;
    }
  } catch (error) {
    // The promises that were made before must not be left without a handler.
    if (!isPending) throw error;
    results[index] = Promise.reject(error);
  }
  return isPending ? Promise.all(results) : (results as Result[]);
}
