import type { HeaderMap } from '../../base/headers.js';
import { OPTIONS } from '../../base/methods.js';
import { statusText } from '../../base/status.js';
import type { AnyRouteManager } from '../../router/route-manager.js';
import type { Context } from '../../router/types/route.js';
import { type Answer, CheckedAnswer } from './answer.js';
import { type AnswerOptions, errorAnswer } from './error-answer.js';
import { errorsOf, formatError } from './error-format.js';

/** Why a request matched no route. */
export interface Unmatched {
  /** 404, 405, 501, or 204 for OPTIONS. */
  status: number;
  /** The methods that the path does have. */
  allowed: readonly string[];
}

/** The response to a request that `match` found no route for: 404, 405, 501, or 204 to OPTIONS. */
export function missAnswer<Ctx extends Pick<Context, 'method' | 'path'>>(
  router: AnyRouteManager,
  call: Ctx,
  options?: AnswerOptions<Ctx>,
): Answer {
  return unmatchedAnswer(router, explainUnmatched(router, call.method, call.path), call, options);
}

/** Works out the status of a request that matched no route. */
export function explainUnmatched(router: AnyRouteManager, method: string, path: string): Unmatched {
  const upper = method.toUpperCase();
  const allowed = router.allowed(path);
  if (!router.implements(upper)) return { status: 501, allowed };
  return { status: allowed.length === 0 ? 404 : upper === OPTIONS ? 204 : 405, allowed };
}

/** The `Allow` header, if there are methods to list. An event may have a name that must be encoded. */
export function allowHeader(allowed: readonly string[]): { allow?: string } {
  const names = allowed.map((name) => name.replace(/[^!-~]+|,/g, encodeURIComponent));
  return names.length > 0 ? { allow: names.join(', ') } : {};
}

/** The response to an unmatched request, in the router's error shape. */
export function unmatchedAnswer<Ctx extends Pick<Context, 'method'>>(
  router: AnyRouteManager,
  { status, allowed }: Unmatched,
  ctx: Ctx,
  options?: AnswerOptions<Ctx>,
): Answer {
  const method = ctx.method.toUpperCase();
  const headers = allowHeader(allowed) as HeaderMap;
  if (status === 204) return new CheckedAnswer('miss', method, 204, headers, undefined);
  try {
    const error = { code: status, message: statusText(status) };
    return formatError('miss', method, error, headers, ctx, errorsOf(router)?.format);
  } catch (cause) {
    const error = new Error('errors.format failed', { cause });
    return errorAnswer(error, ctx, { onError: options?.onError, router: {} });
  }
}
