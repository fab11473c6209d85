import { disconnectReason, RequestContext } from 'one-track/internal';
import type { FetchContext } from './options.js';

/** The `ctx` of a request that came through `toFetch`. */
export class FetchRequestContext extends RequestContext implements FetchContext {
  declare request: Request;
  declare rawBody: Uint8Array | undefined;
  declare env: FetchContext['env'];
  declare executionCtx: FetchContext['executionCtx'];
  #progress: 'running' | 'complete' | 'abandoned' = 'running';
  #onEnd: (() => void) | undefined;

  constructor(request: Request, env: unknown, executionCtx: unknown) {
    super(request.method.toUpperCase(), targetOf(request.url));
    this.request = request;
    this.rawBody = undefined;
    this.env = env;
    this.executionCtx = executionCtx;
  }

  /** Notes that the response is over. It is static so that steps do not find it on `ctx`. */
  static end(ctx: FetchRequestContext, isAbandoned: boolean): void {
    if (ctx.#progress !== 'running') return;
    ctx.#progress = isAbandoned ? 'abandoned' : 'complete';
    ctx.#onEnd?.();
  }

  /** Not `request.signal` itself, which some servers abort after every response and others never. */
  protected override createSignal(): AbortSignal {
    const controller = new AbortController();
    const { signal } = this.request;
    const abandon = (): void => FetchRequestContext.end(this, true);
    const onEnd = (): void => {
      signal.removeEventListener('abort', abandon);
      if (this.#progress === 'abandoned') controller.abort(disconnectReason());
    };
    if (signal.aborted) abandon();
    if (this.#progress === 'running') {
      this.#onEnd = onEnd;
      signal.addEventListener('abort', abandon);
    } else {
      onEnd();
    }
    return controller.signal;
  }
}

/** The path and query. A Request's URL is already normalised, so it need not be parsed again. */
function targetOf(url: string): string {
  const start = url.startsWith('http') ? url.indexOf('/', 8) : -1;
  if (start > 0 && !url.includes('#')) return url.slice(start);
  const { pathname, search } = new URL(url);
  return pathname + search;
}
