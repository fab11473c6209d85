import type { HeaderMap } from '../../base/headers.js';
import { OPTIONS } from '../../base/methods.js';
import { statusText } from '../../base/status.js';
import { isReachable } from '../../router/pipeline/steps.js';
import type { AnyRouteManager } from '../../router/route-manager.js';
import { servingOf } from '../../router/serving.js';
import type { Context, TransportName } from '../../router/types/route.js';
import { type Answer, CheckedAnswer } from './answer.js';
import { type AnswerOptions, errorAnswer, errorsOf, formatError } from './error-answer.js';

/** Why a request matched no route. */
export interface Unmatched {
  /** 404, 405, 501, or 204 for OPTIONS. */
  status: number;
  /** The methods that the path does have, as `Allow` lists them. */
  allowed: readonly string[];
}

/** The response to a request that `match` found no route for: 404, 405, 501, or 204 to OPTIONS. */
export function missAnswer<Ctx extends Pick<Context, 'method' | 'path'>>(
  router: AnyRouteManager,
  call: Ctx,
  options?: AnswerOptions<Ctx>,
): Answer {
  const why = explainUnmatched(router, call.method, call.path, servingOf(call)?.transportName);
  return unmatchedAnswer(router, why, call, options);
}

/** Works out the status of a request that matched no route. */
export function explainUnmatched(
  router: AnyRouteManager,
  method: string,
  path: string,
  transport: TransportName | undefined,
): Unmatched {
  const upper = method.toUpperCase();
  // A route that `Only` closes to this transport must not show in a 405 either.
  const isOpen = (name: string): boolean => {
    const route = transport && router.match(name, path)?.route;
    return !route || isReachable(route, transport);
  };
  const allowed = router.allowed(path).filter(isOpen).map(encodeMethod);
  if (!router.implements(upper)) return { status: 501, allowed };
  return { status: allowed.length === 0 ? 404 : upper === OPTIONS ? 204 : 405, allowed };
}

/** A method as a header can hold it. An event may have a name that must be encoded. */
export function encodeMethod(name: string): string {
  return name.replace(/[^!-~]+|,/g, encodeURIComponent);
}

/** The response to an unmatched request, in the router's error shape. */
export function unmatchedAnswer<Ctx extends Pick<Context, 'method'>>(
  router: AnyRouteManager,
  { status, allowed }: Unmatched,
  ctx: Ctx,
  options?: AnswerOptions<Ctx>,
): Answer {
  const method = ctx.method.toUpperCase();
  const headers: HeaderMap = allowed.length > 0 ? { allow: allowed.join(', ') } : {};
  if (status === 204) return new CheckedAnswer('miss', method, 204, headers, undefined);
  try {
    const error = { code: status, message: statusText(status) };
    return formatError('miss', method, error, headers, ctx, errorsOf(router)?.format);
  } catch (cause) {
    const error = new Error('errors.format failed', { cause });
    return errorAnswer(error, ctx, { onError: options?.onError, router: {} });
  }
}
