import { isStream } from '../base/streams.js';
import { isThenable } from '../base/values.js';
import type { Endpoint } from '../router/compose/endpoint.js';
import { releaseStreams } from '../router/pipeline/stream-watch.js';
import { RouteManager } from '../router/route-manager.js';
import type { Context } from '../router/types/route.js';
import type { Exchange } from './exchange.js';
import type { Answer } from './response/answer.js';

type Outcome = Answer | Promise<Answer>;

const { find: ownFind } = RouteManager.prototype;

/**
 * The way of every request: match once, read the body, run the route, and turn the outcome into a
 * response. It gives `undefined` if no route matches, makes no promise until a step does, and never
 * throws or rejects.
 */
export function handleRequest<Ctx extends Context>(
  exchange: Exchange<Ctx>,
  body?: unknown,
): Outcome | undefined {
  try {
    if (!exchange.lookUp()) return undefined;
    const reading = exchange.server.readBody?.(exchange.ctx, exchange.headers);
    if (!reading) return run(exchange, body);
    return reading.then(
      (read) => run(exchange, read),
      (error) => fail(exchange, bodyError(exchange.ctx, error)),
    );
  } catch (error) {
    return fail(exchange, error);
  }
}

/** A route that speaks a protocol of its own, as MCP does, may reword the error for an unreadable body. */
function bodyError({ route }: Context, error: unknown): unknown {
  const meta = route?.meta as Record<symbol, ((error: unknown) => unknown) | undefined>;
  return meta[Symbol.for('one-track.bodyError')]?.(error) ?? error;
}

function run<Ctx extends Context>(exchange: Exchange<Ctx>, body: unknown): Outcome {
  let result: unknown;
  try {
    result = find(exchange, body);
  } catch (error) {
    return fail(exchange, error);
  }
  if (!isThenable(result)) return succeed(exchange, result);
  return Promise.resolve(result).then(
    (value) => succeed(exchange, value),
    (error) => fail(exchange, error),
  );
}

/** `router.find`, without its promise unless a subclass or the adapter has a `find` of its own. */
function find<Ctx extends Context>(exchange: Exchange<Ctx>, body: unknown): unknown {
  const { server, ctx, method, path, headers } = exchange;
  if (server.find) {
    const promise = server.find(ctx);
    return exchange.found && exchange.found.promise === promise ? exchange.found.result : promise;
  }
  const { router } = server;
  const match = router.find === ownFind && exchange.takeMatch(router, method, path);
  if (!match) return router.find(method, path, headers, body, ctx);
  return (match.route as Endpoint).run(path, [match.params, headers, body, ctx]);
}

function succeed<Ctx extends Context>(exchange: Exchange<Ctx>, result: unknown): Outcome {
  let answer: Answer;
  try {
    answer = exchange.answerResult(exchange.resultToSend(result));
  } catch (error) {
    return fail(exchange, error);
  }
  if (isStream(answer.payload)) {
    return exchange.startStream(answer).then(
      () => exchange.finish(answer),
      (error) => fail(exchange, error),
    );
  }
  // The response to a HEAD has closed its stream, so whatever fed that is done too.
  releaseStreams(exchange.ctx, exchange.method === 'HEAD');
  return exchange.finish(answer);
}

/** The response to a request that failed, at any point. */
export function fail<Ctx extends Context>(exchange: Exchange<Ctx>, error: unknown): Answer {
  releaseStreams(exchange.ctx, true);
  return exchange.finish(exchange.answerError(error));
}
