import type { Context } from 'one-track';
import type { HttpOptions } from 'one-track/internal';

// biome-ignore lint/suspicious/noExplicitAny: each platform passes objects of its own
type PlatformValue = any;

/** The `ctx` of a request that came through `toFetch`. */
export interface FetchContext extends Context {
  /** For its `url` and `signal`. Its body has been read. */
  request: Request;
  /** The body's bytes as they arrived, for verifying a signature. */
  rawBody: Uint8Array | undefined;
  /** The handler's second argument: a worker's bindings, or what the server passes there. */
  env?: PlatformValue;
  /** The handler's third argument: on a worker, the object with `waitUntil`. */
  executionCtx?: PlatformValue;
}

/** What is known of a request wherever it fails, also before a route has matched. */
export type FailedContext = Pick<FetchContext, 'method' | 'path' | 'state' | 'request'> &
  Partial<FetchContext>;

/** The options of `toFetch`. */
export interface FetchOptions extends HttpOptions<FailedContext> {}
