import type { Context } from 'one-track';

/** The `ctx` of a call that came through `toFetch`. */
export interface FetchContext extends Context {
  /** For its `url` and `signal`. Its body has been read. */
  request: Request;
  /** The body's bytes as they came, for checking a signature. */
  rawBody: Uint8Array | undefined;
}

/** What is known of a call wherever it fails, also before or after its pipeline. */
export type FailedContext = Pick<FetchContext, 'method' | 'path' | 'state' | 'request'> &
  Partial<FetchContext>;

/** The options of `toFetch`. */
export interface FetchOptions {
  /** The most bytes that a request body may have. The default is 1 MiB. */
  bodyLimit?: number | undefined;
  /** Gets the real error behind each 5xx or broken stream. The default writes it to the console. */
  onError?: ((error: unknown, ctx: FailedContext) => unknown) | undefined;
}
