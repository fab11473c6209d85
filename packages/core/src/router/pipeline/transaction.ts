// What `Provide.around` adds to an Around: every failure of the rest is a rejection.
import { isReply } from '../../base/reply.js';
import { isRouteError, RouteError } from '../../base/route-error.js';
import { statusOf } from '../../base/status.js';
import { isResponse } from '../../base/web-response.js';
import { servingOf } from '../serving.js';
import type { Rest } from './run.js';

/** Runs a wrapper around the rest of a pipeline. `provide` puts what it gives to `next` into the state. */
export async function runWrapped(
  wrapper: (next: (state?: unknown) => Promise<unknown>) => unknown,
  rest: Rest,
  provide: (state: unknown) => unknown,
): Promise<unknown> {
  let last: Promise<unknown> | undefined;
  let hasSucceeded = false;
  /** The rejections that stand for a response, such as a Reply with a 409. */
  const responses = new Map<unknown, unknown>();

  async function runRest(state: unknown): Promise<unknown> {
    hasSucceeded = false;
    const result = provide(state) ?? (await rest.run());
    const status = await statusAfterChecks(result, rest);
    hasSucceeded = status < 400;
    if (hasSucceeded) return result;
    const rejection = new RouteError(Math.min(status, 599), undefined, { cause: result });
    responses.set(rejection, result);
    throw rejection;
  }

  try {
    const returned = await wrapper((state = {}) => {
      last = runRest(state);
      return last;
    });
    if (returned !== undefined) return returned;
    // A wrapper that returns nothing must not turn a failure, or a request that it stopped, into a 204.
    if (last || servingOf(rest.initial[3])?.hasRejected(true)) return await last;
    throw new TypeError(
      'The function given to Provide.around() must call next, throw or return a Reply',
    );
  } catch (error) {
    if (responses.has(error)) return responses.get(error);
    // The status of a database's own error says nothing about this request.
    const isForeign =
      hasSucceeded && statusOf(error) !== undefined && !isRouteError(error as object);
    throw isForeign
      ? new Error('Provide.around() failed after the route had run', { cause: error })
      : error;
  }
}

/** The status of a result. Throws if it is an error, or if an enclosing step or the adapter would reject it. */
async function statusAfterChecks(result: unknown, { checks, initial }: Rest): Promise<number> {
  const isResponseLike = isReply(result) || isResponse(result);
  const body = isResponseLike ? result.body : result;
  if (result instanceof Error || (isResponseLike && isRouteError(Object(body)))) throw body;
  for (const check of checks ?? []) await check(result);
  const serving = servingOf(initial[3]);
  // An Around may yet make a body sendable, so then only the status is asked for.
  if (isResponseLike && !(checks && serving)) return result.status;
  return serving?.statusFor(checks ? result : undefined) ?? 200;
}
