import { checkOptions, FUNCTION } from '../base/options.js';
import { statusOf } from '../base/status.js';
import { isNodeStream, type Stream } from '../base/streams.js';
import { warnOnce } from '../base/warn.js';
import { checkRouter } from '../router/is-router.js';
import type { AnyRouteManager } from '../router/route-manager.js';
import type { CallArgs, Context, Match, Route } from '../router/types/route.js';
import { BODY_LIMIT, DEFAULT_BODY_LIMIT } from '../serve/body/limit.js';
import { type Caller, Exchange, type Server } from '../serve/exchange.js';
import { fail, handleRequest } from '../serve/handle.js';
import { report } from '../serve/report.js';
import type { Answer } from '../serve/response/answer.js';
import {
  explainUnmatched,
  type Unmatched,
  unmatchedAnswer,
} from '../serve/response/miss-answer.js';
import { chunksOf } from '../serve/streams/chunks.js';
import { CORS, Cors, type CorsOptions } from './cors.js';

/** What an HTTP adapter settles once, for all its requests. */
export interface HttpServer<Ctx> extends Server<Ctx> {
  readonly cors?: Cors | undefined;
}

/** The options of `toNode` and `toFetch`. */
export interface HttpOptions<Ctx> {
  /** The most bytes that a request body may have. The default is 1 MiB. */
  bodyLimit?: number | undefined;
  /** Lets pages of other origins call the routes. */
  cors?: CorsOptions | undefined;
  /** Gets the real error behind each 5xx or broken stream. The default writes it to the console. */
  onError?: ((error: unknown, ctx: Ctx) => unknown) | undefined;
}

/** The most bytes that a request's body may have. Most have none, and need not look at their route. */
export type LimitFor = (ctx: Pick<Context, 'route'>) => number;

/** Validates the arguments of the adapter `owner`, and prepares what its requests share. */
export function httpSettings<Ctx extends Context>(
  owner: string,
  router: AnyRouteManager,
  options: HttpOptions<Ctx>,
  readBody: (
    ctx: Ctx,
    limitFor: LimitFor,
    headers: CallArgs[0],
    given: unknown,
  ) => Promise<unknown> | undefined,
): HttpServer<Ctx> {
  checkRouter(owner, router);
  checkOptions(owner, options, { bodyLimit: BODY_LIMIT, cors: CORS, onError: FUNCTION });
  const { bodyLimit = DEFAULT_BODY_LIMIT, cors, onError } = options;
  const limitFor: LimitFor = ({ route }) => limitOf(route as Route) ?? bodyLimit;
  return {
    router,
    onError,
    cors: cors && new Cors(cors),
    readBody: (ctx, headers, given) => readBody(ctx, limitFor, headers, given),
  };
}

function limitOf({ method, path, meta: { bodyLimit } }: Route): number | undefined {
  if (bodyLimit === undefined || BODY_LIMIT.accepts(bodyLimit))
    return bodyLimit as number | undefined;
  warnOnce(`The bodyLimit of ${method} ${path} is ignored: it must be ${BODY_LIMIT.is}`);
  return undefined;
}

/** Escapes of letters, digits, `-`, `_` and `.`, which no client needs. */
const NEEDLESS_ESCAPES = /%(?:[46][1-9a-f]|[57][\da]|3\d|2[de]|5f)/gi;

/** A request that came over HTTP, through any host. */
export class HttpExchange<Ctx extends Context = Context> extends Exchange<Ctx> {
  declare readonly server: HttpServer<Ctx>;
  /** Whether the adapter is middleware of a host that has routes and guards of its own. */
  declare readonly isMiddleware: boolean;
  /** Whether a route matched only through escapes, and so counts as not there. */
  declare private isDisguised?: boolean;
  declare private allowedOrigin?: string | undefined;

  constructor(
    server: HttpServer<Ctx>,
    ctx: Ctx,
    headers: CallArgs[0],
    caller?: Caller,
    isMiddleware = false,
  ) {
    super(server, ctx, headers, 'http', caller);
    this.isMiddleware = isMiddleware;
  }

  /**
   * `handleRequest` with CORS around it. An unmatched request gets its 404, 405 or 501, unless the
   * adapter is middleware.
   */
  serve(): Answer | Promise<Answer> | undefined {
    const { cors } = this.server;
    try {
      this.begin();
      const outcome = (cors && this.preflight(cors)) ?? handleRequest(this);
      return outcome ?? (this.isMiddleware ? undefined : this.finish(this.answerUnmatched()));
    } catch (error) {
      return fail(this, error);
    }
  }

  private preflight(cors: Cors): Answer | undefined {
    const { ctx, headers } = this;
    const { router } = this.server;
    this.allowedOrigin = cors.allowedOrigin(headers);
    const answer = cors.preflight(router, ctx, headers, this.allowedOrigin);
    // The host may have a route for a method that the router lacks.
    const wanted = String(headers['access-control-request-method']);
    return answer && (!this.isMiddleware || router.match(wanted, ctx.path)) && this.finish(answer);
  }

  /** A host's guard for `/admin` does not see `/%61dmin`, so no literal may match through such an escape. */
  protected override match(method: string, path: string): Match | undefined {
    const match = super.match(method, path);
    if (!match || !this.isMiddleware || !path.includes('%')) return match;
    // With another character for each escape, the route still matches only if parameters held them all.
    const masked = this.server.router.match(method, path.replace(NEEDLESS_ESCAPES, '~'));
    const sizeOf = ({ params }: Match): number => JSON.stringify(params).length;
    this.isDisguised = masked?.route !== match.route || sizeOf(masked) !== sizeOf(match);
    return this.isDisguised ? undefined : match;
  }

  /** Why the request matched no route. */
  explainUnmatched(): Unmatched {
    return this.isDisguised
      ? { status: 404, allowed: [] }
      : explainUnmatched(this.server.router, this.method, this.path, 'http');
  }

  /** The response to an unmatched request, in the error shape of this exchange's router. */
  answerUnmatched(why: Unmatched = this.explainUnmatched()): Answer {
    return unmatchedAnswer(this.server.router, why, this.ctx, this.server);
  }

  /** A stream must give bytes, and as many as it announces: the next response may follow on its connection. */
  protected override openStream(answer: Answer): Stream<string | Uint8Array> {
    const stream = super.openStream(answer);
    const length = answer.headers['content-length'] ?? this.store?.getHeader('content-length');
    if (length === undefined && isNodeStream(stream) && !stream.readableObjectMode) return stream;
    return chunksOf(stream, undefined, length === undefined ? undefined : Number(length));
  }

  override finish(answer: Answer): Answer {
    this.server.cors?.addHeaders(answer.headers, this.allowedOrigin);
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
