import { checkOptions, FUNCTION } from '../base/options.js';
import { checkRouter } from '../router/is-router.js';
import type { AnyRouteManager } from '../router/route-manager.js';
import type { CallArgs } from '../router/types/route.js';
import { BODY_LIMIT, DEFAULT_BODY_LIMIT } from '../serve/body/limit.js';
import type { RequestContext } from '../serve/context.js';
import { handleRequest, type Server } from '../serve/handle.js';
import type { Answer } from '../serve/response/answer.js';
import { type AnswerOptions, errorAnswer } from '../serve/response/error-answer.js';
import { missAnswer } from '../serve/response/miss-answer.js';
import { CORS, Cors, type CorsOptions } from './cors.js';

/** What an HTTP adapter settles once, for all its requests. */
export interface HttpServer<Ctx> extends Server<Ctx> {
  readonly cors: Cors | undefined;
}

/** Validates the arguments of the adapter `owner`, and prepares what its requests share. */
export function createHttpServer<Ctx>(
  owner: string,
  router: AnyRouteManager,
  options: AnswerOptions<Ctx> & { bodyLimit?: number | undefined; cors?: CorsOptions | undefined },
  readBody: (ctx: Ctx, limit: number, headers: unknown) => Promise<unknown> | undefined,
): HttpServer<Ctx> {
  checkRouter(owner, router);
  checkOptions(owner, options, { bodyLimit: BODY_LIMIT, cors: CORS, onError: FUNCTION });
  const { bodyLimit = DEFAULT_BODY_LIMIT, cors, onError } = options;
  return {
    router,
    onError,
    cors: cors && new Cors(cors),
    readBody: (ctx, headers) => readBody(ctx, bodyLimit, headers),
  };
}

/**
 * `handleRequest` with CORS around it. An unmatched request gets its 404, 405 or 501, or with
 * `passesOn` nothing.
 */
export function serveHttp<Ctx extends RequestContext>(
  server: HttpServer<Ctx>,
  ctx: Ctx,
  headers: CallArgs[0],
  passesOn: boolean,
): Answer | Promise<Answer> | undefined {
  const { router, cors } = server;
  let origin: string | undefined;
  let outcome: Answer | Promise<Answer> | undefined;
  try {
    origin = cors?.allowedOrigin(headers);
    outcome =
      cors?.preflight(router, ctx, headers, origin) ??
      handleRequest(server, ctx, headers, undefined) ??
      (passesOn ? undefined : missAnswer(router, ctx, server));
  } catch (error) {
    outcome = errorAnswer(error, ctx, server);
  }
  if (!cors || !outcome) return outcome;
  const withCors = (answer: Answer): Answer => {
    cors.addHeaders(answer.headers, origin);
    return answer;
  };
  return outcome instanceof Promise ? outcome.then(withCors) : withCors(outcome);
}
