import { checkOptions, FUNCTION } from '../base/options.js';
import { statusOf } from '../base/status.js';
import { checkRouter } from '../router/is-router.js';
import type { AnyRouteManager } from '../router/route-manager.js';
import type { CallArgs, Context } from '../router/types/route.js';
import { BODY_LIMIT, DEFAULT_BODY_LIMIT } from '../serve/body/limit.js';
import { type Caller, Exchange, type Server } from '../serve/exchange.js';
import { fail, handleRequest } from '../serve/handle.js';
import { report } from '../serve/report.js';
import type { Answer } from '../serve/response/answer.js';
import type { AnswerOptions } from '../serve/response/error-answer.js';
import { missAnswer } from '../serve/response/miss-answer.js';
import { CORS, Cors, type CorsOptions } from './cors.js';

/** What an HTTP adapter settles once, for all its requests. */
export interface HttpServer<Ctx> extends Server<Ctx> {
  readonly cors?: Cors | undefined;
}

/** Validates the arguments of the adapter `owner`, and prepares what its requests share. */
export function httpSettings<Ctx extends Context>(
  owner: string,
  router: AnyRouteManager,
  options: AnswerOptions<Ctx> & { bodyLimit?: number | undefined; cors?: CorsOptions | undefined },
  readBody: (ctx: Ctx, limit: number, headers: CallArgs[0]) => Promise<unknown> | undefined,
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

/** A request that came over HTTP, through any host. */
export class HttpExchange<Ctx extends Context = Context> extends Exchange<Ctx> {
  declare readonly server: HttpServer<Ctx>;
  #allowedOrigin: string | undefined;

  constructor(server: HttpServer<Ctx>, ctx: Ctx, headers: CallArgs[0], caller?: Caller) {
    super(server, ctx, headers, 'http', caller);
  }

  /**
   * `handleRequest` with CORS around it. An unmatched request gets its 404, 405 or 501, unless the
   * adapter `isMiddleware` of a host that has routes of its own.
   */
  serve(isMiddleware: boolean): Answer | Promise<Answer> | undefined {
    const { server, ctx, headers } = this;
    const { router, cors } = server;
    try {
      this.#allowedOrigin = cors?.allowedOrigin(headers);
      const preflight = cors?.preflight(router, ctx, headers, this.#allowedOrigin);
      if (preflight) return this.finish(preflight);
      const outcome = handleRequest(this);
      return outcome ?? (isMiddleware ? undefined : this.finish(missAnswer(router, ctx, server)));
    } catch (error) {
      return fail(this, error);
    }
  }

  override finish(answer: Answer): Answer {
    this.server.cors?.addHeaders(answer.headers, this.#allowedOrigin);
    return super.finish(answer);
  }

  /** Reports a response that failed after its status was sent. It is too late for a 4xx, so that is reported too. */
  reportBroken(cause: unknown): void {
    this.error ??= cause;
    const isServerError = (statusOf(cause) ?? 500) >= 500;
    const error = isServerError ? cause : new Error('The stream of a response failed', { cause });
    report(error, this.ctx, this.server.onError);
  }
}
