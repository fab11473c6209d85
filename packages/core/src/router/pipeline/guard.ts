import { isReply } from '../../base/reply.js';
import { isRouteError } from '../../base/route-error.js';
import { statusOf } from '../../base/status.js';
import { isError } from '../../base/values.js';
import { isFetched, isResponse } from '../../base/web-response.js';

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
