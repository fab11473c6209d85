import { RouteError } from '../../base/route-error.js';
import { isPlainObject, isThenable } from '../../base/values.js';
import { warnOnce } from '../../base/warn.js';
import { endsRequest } from './guard.js';
import { toAction, toUseStage } from './prepare.js';
import { type Action, Role, type Stage } from './run.js';

/** The key of a function that makes a step into the handler of one parameter. `fromKoa` sets it. */
const FOR_PARAM = Symbol.for('one-track.param');

/** The source of a function whose third parameter is `next`, as in koa-router's `(id, ctx, next)`. */
const TAKES_NEXT = /^[^(=]*\([^,()]+,[^,()]+,\s*next\s*[,)]/;

/** Makes a `param` handler's stage from the names of a route's parameters. Throws on a bad handler. */
export function toParamStage(name: string, step: unknown): (allNames: readonly string[]) => Stage {
  const adapted: unknown = Object(step)[FOR_PARAM]?.(name);
  if (adapted) return () => toUseStage(adapted);
  const handler = toAction(step);
  return (allNames) => paramStage(name, handler, allNames);
}

/** The stage that runs a `param` handler and puts its result in `params`. */
function paramStage(name: string, handler: Action, allNames: readonly string[]): Stage {
  const takesNext = TAKES_NEXT.test(String(handler));
  // An Around that retries comes by again, when the value has already been replaced.
  const results = new WeakMap<unknown[], unknown>();

  /** A `use` step may pass on converted params, but also a record that merely has such a field. */
  function isCopyOfParams(value: unknown): value is Record<string, unknown> {
    if (!isPlainObject(value) || !Object.hasOwn(value, name)) return false;
    return Object.keys(value).every((key) => allNames.includes(key));
  }

  function action(args: unknown[], initial: unknown[]): unknown {
    const [matched, ...given] = initial as [Record<string, unknown>, ...unknown[]];
    if (!Object.hasOwn(matched, name)) return undefined;
    const params = isCopyOfParams(args[0]) ? args[0] : matched;
    const [headers, body] = given as [Record<string, unknown> | undefined, unknown];
    // A handler for koa-router says no by not calling `next`, or with a status on its "ctx".
    const lacksNext = takesNext && typeof body !== 'function';
    const status = headers?.status;
    if (lacksNext) warnOfKoaHandler(name);
    const apply = (result: unknown): unknown => {
      if (lacksNext || (headers?.status !== status && isPlainObject(headers))) {
        warnOfKoaHandler(name);
        throw new RouteError(404);
      }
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

function warnOfKoaHandler(name: string): void {
  warnOnce(
    `The handler of param('${name}') is written for koa-router, so no request gets past it. Wrap ` +
      'it in fromKoa(), or write it as (value, headers, body, ctx) and throw to reject',
  );
}
