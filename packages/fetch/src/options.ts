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

const DEFAULT_BODY_LIMIT = 1024 * 1024;

/** The options with their defaults. Throws on one that is unknown or of the wrong type. */
export function checkOptions(options: FetchOptions): FetchOptions & { bodyLimit: number } {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError('The options of toFetch must be an object');
  }
  const { bodyLimit = DEFAULT_BODY_LIMIT, onError, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) {
    throw new TypeError(`toFetch has no option "${unknown}"; it has bodyLimit, onError`);
  }
  if (typeof bodyLimit !== 'number' || !(bodyLimit >= 0)) {
    throw new TypeError('The option bodyLimit must be a number of bytes, 0 or more');
  }
  if (onError !== undefined && typeof onError !== 'function') {
    throw new TypeError('The option onError must be a function');
  }
  return { bodyLimit, onError };
}
