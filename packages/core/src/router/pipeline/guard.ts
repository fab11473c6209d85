import { isReply } from '../../base/reply.js';
import { isRouteError } from '../../base/route-error.js';
import { statusOf } from '../../base/status.js';
import { isError } from '../../base/values.js';
import { warnOnce } from '../../base/warn.js';
import { isFetched, isResponse } from '../../base/web-response.js';

/** The key of a step's stages. Registered, so that another copy of this package, and fromKoa, know it too. */
export const STAGES: unique symbol = Symbol.for('one-track.stages');

/**
 * Whether a guard's result ends the request. It throws an error that was returned, because a guard
 * that forgot its `throw` must not let the request through.
 */
export function endsRequest(result: unknown): boolean {
  if (typeof result !== 'object' || result === null) return false;
  if (isReply(result)) return true;
  // A fetched Response is the outcome of a side effect, such as an audit call.
  if (isResponse(result)) return result.status >= 300 && !isFetched(result);
  if (isRouteError(result) || (isError(result) && statusOf(result) !== undefined)) throw result;
  return false;
}

/** Whether a result is a 401 or a 403, which rejects the request from whichever step returns it. */
export function isDenial(result: unknown): boolean {
  if (typeof result !== 'object' || result === null || !isRouteError(result)) return false;
  return result.code === 401 || result.code === 403;
}

/** `Tap(requireRole)` for `Tap(requireRole('admin'))` makes a guard for each request, and runs none. */
export function checkReturnedFunction({ name }: { name: string }, returned: object): void {
  const message =
    `The function ${name ? `${name} ` : ''}given to Tap() returned a function, which is never run. ` +
    `If it makes a guard, call it first, as in Tap(${name || 'makeGuard'}(…)). If not, return nothing`;
  if (STAGES in returned) throw new TypeError(message);
  warnOnce(message);
}
