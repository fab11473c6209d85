import { isStream } from '../base/streams.js';
import { isThenable } from '../base/values.js';
import { releaseStreams } from '../router/pipeline/stream-watch.js';
import type { AnyRouteManager } from '../router/route-manager.js';
import type { RequestContext } from './context.js';
import { type Answer, type CheckedAnswer, resultAnswer } from './response/answer.js';
import { type AnswerOptions, errorAnswer } from './response/error-answer.js';
import { adoptErrors } from './response/error-format.js';
import { runMatch } from './run-match.js';
import { isEventStream, startStream } from './streams/first-chunk.js';

/** What an adapter settles once, for all its requests. */
export interface Server<Ctx> extends AnswerOptions<Ctx> {
  readonly router: AnyRouteManager;
  /** Reads the body of a request that has matched a route. `undefined` keeps the body that was given. */
  readBody?(ctx: Ctx, headers: unknown): Promise<unknown> | undefined;
}

/**
 * The way of every request: match once, read the body, run the route, and turn the outcome into a
 * response. It gives `undefined` if no route matches, makes no promise until a step does, and never
 * throws or rejects.
 */
export function handleRequest<Ctx extends RequestContext>(
  server: Server<Ctx>,
  ctx: Ctx,
  headers: unknown,
  body: unknown,
): Answer | Promise<Answer> | undefined {
  const { router } = server;
  try {
    adoptErrors(ctx, router);
    const match = router.match(ctx.method, ctx.path);
    if (!match) return undefined;
    ctx.route = match.route;
    ctx.params ??= match.params;
    const reading = server.readBody?.(ctx, headers);
    if (!reading) return settle(runMatch(router, match, headers, body, ctx), ctx, server);
    return reading.then(
      (read) => {
        try {
          return settle(runMatch(router, match, headers, read, ctx), ctx, server);
        } catch (error) {
          return fail(error, ctx, server);
        }
      },
      (error) => fail(error, ctx, server),
    );
  } catch (error) {
    return fail(error, ctx, server);
  }
}

function settle<Ctx extends RequestContext>(
  result: unknown,
  ctx: Ctx,
  server: Server<Ctx>,
): Answer | Promise<Answer> {
  if (!isThenable(result)) return succeed(result, ctx, server);
  return Promise.resolve(result).then(
    (value) => succeed(value, ctx, server),
    (error) => fail(error, ctx, server),
  );
}

function succeed<Ctx extends RequestContext>(
  result: unknown,
  ctx: Ctx,
  server: Server<Ctx>,
): Answer | Promise<Answer> {
  let answer: CheckedAnswer;
  try {
    answer = resultAnswer(result, ctx) as CheckedAnswer;
  } catch (error) {
    return fail(error, ctx, server);
  }
  const { payload } = answer;
  if (!isStream(payload)) {
    // The response to a HEAD has closed its stream, so whatever fed that is done too.
    releaseStreams(ctx, ctx.method === 'HEAD');
    return answer;
  }
  const wait = !isEventStream(answer.headers['content-type']);
  return startStream(payload, wait, () => releaseStreams(ctx, true)).then(
    (stream) => {
      answer.replaceStream(stream);
      return answer;
    },
    (error) => fail(error, ctx, server),
  );
}

function fail<Ctx extends RequestContext>(error: unknown, ctx: Ctx, server: Server<Ctx>): Answer {
  releaseStreams(ctx, true);
  return errorAnswer(error, ctx, server);
}
