import { OPTIONS } from '../methods.js';
import type { HeaderMap } from '../reply.js';
import type { AnyRouteManager } from '../route-manager.js';
import type { Context } from '../types/route.js';
import { type Answer, CheckedAnswer } from './answer.js';
import { statusText } from './status.js';

/** The answer for a call that `match` found no route for: 404, 405, 501, or 204 to OPTIONS. */
export function missAnswer(
  router: AnyRouteManager,
  call: Pick<Context, 'method' | 'path'>,
): Answer {
  const method = call.method.toUpperCase();
  const failure = (code: number, headers: HeaderMap): Answer =>
    new CheckedAnswer('miss', method, code, headers, { code, message: statusText(code) });
  const allowed = router.allowed(call.path);
  // An event may have a name that a header cannot hold.
  const names = allowed.map((name) => name.replace(/[^!-~]+|,/g, encodeURIComponent));
  const headers: HeaderMap = allowed.length ? { allow: names.join(', ') } : {};
  if (!router.implements(method)) return failure(501, headers);
  if (allowed.length === 0) return failure(404, headers);
  return method === OPTIONS
    ? new CheckedAnswer('miss', method, 204, headers, undefined)
    : failure(405, headers);
}
