import type { AnyStep } from 'one-track';
import { isObject } from 'one-track-validate/internal';
import type { Operation } from '../upgrade/contract.js';
import type { FromOpenAPIOptions } from './options.js';

/** The steps that the option `handlers` gives to operations. Throws on a key that names none. */
export function bindHandlers(
  operations: readonly Operation[],
  handlers: FromOpenAPIOptions['handlers'] = {},
): Map<Operation, readonly AnyStep[]> {
  const byKey = new Map<string, Operation[]>();
  for (const operation of operations) {
    for (const key of [operation.label, operation.written.operationId ?? []].flat()) {
      byKey.set(String(key), [...(byKey.get(String(key)) ?? []), operation]);
    }
  }
  const bound = new Map<Operation, readonly AnyStep[]>();
  for (const [key, handler] of Object.entries(handlers)) {
    const [operation, twin] =
      byKey.get(key) ?? byKey.get(key.replace(/^\w+ /, (method) => method.toUpperCase())) ?? [];
    if (!operation)
      throw new TypeError(
        `The handler "${key}" names no operation. ${adviceFor(key, [...byKey.keys()])}`,
      );
    if (twin)
      throw new TypeError(
        `The operationId "${key}" stands for both ${operation.label} and ${twin.label}`,
      );
    if (bound.has(operation)) throw new TypeError(`${operation.label} has two handlers`);
    bound.set(operation, stepsOf(handler, key));
  }
  return bound;
}

/** The router checks each step, and so rejects two bare functions in an array. */
function stepsOf(handler: unknown, key: string): readonly AnyStep[] {
  if (typeof handler === 'function' || Array.isArray(handler)) return [handler as AnyStep];
  const { steps, ...others } = isObject(handler) ? handler : { steps: undefined };
  if (Array.isArray(steps) && steps.length && Object.keys(others).length === 0) return steps;
  throw new TypeError(`The handler "${key}" must be a step, or { steps } with at least one`);
}

function adviceFor(key: string, known: string[]): string {
  const loosely = (text: string): string => text.replace(/\{[^}]*\}|:\w+|[\W_]/g, '').toLowerCase();
  const near = known.find((other) => loosely(other) === loosely(key));
  return near
    ? `Did you mean "${near}"?`
    : 'A key is an operationId, or a method and a path without the base path, as in "GET /pets/{id}"';
}
