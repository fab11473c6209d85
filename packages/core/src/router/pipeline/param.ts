import { isPlainObject, isThenable } from '../../base/values.js';
import { endsRequest } from './guard.js';
import { type Action, Role, type Stage } from './run.js';

/** The stage that runs a `param` handler and puts its result in `params`. */
export function paramStage(name: string, handler: Action, allNames: readonly string[]): Stage {
  // An Around that retries comes by again, when the value has already been replaced.
  const results = new WeakMap<unknown[], unknown>();

  /** A `use` step may pass on converted params, but also a record that merely has such a field. */
  function isCopyOfParams(value: unknown): value is Record<string, unknown> {
    return (
      isPlainObject(value) &&
      Object.hasOwn(value, name) &&
      Object.keys(value).every((key) => allNames.includes(key))
    );
  }

  function action(args: unknown[], initial: unknown[]): unknown {
    const [matched, ...given] = initial as [Record<string, unknown>, ...unknown[]];
    if (!Object.hasOwn(matched, name)) return undefined;
    const params = isCopyOfParams(args[0]) ? args[0] : matched;
    const apply = (result: unknown): unknown => {
      const ends = endsRequest(result);
      results.set(initial, result);
      if (result !== undefined && !ends) params[name] = matched[name] = result;
      return result;
    };
    const result = results.has(initial) ? results.get(initial) : handler(params[name], ...given);
    return isThenable(result) ? Promise.resolve(result).then(apply) : apply(result);
  }

  return { role: Role.Param, action: action as Action };
}
