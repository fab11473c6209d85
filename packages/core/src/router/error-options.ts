import type { Untyped } from './types/steps.js';

/** The body of an error response, unless the router has an `errors.format`. */
export interface ErrorBody {
  /** The status. */
  code: number;
  message: string;
  details?: unknown;
}

/** An API's own error shape. */
export interface ErrorOptions {
  /**
   * Gets each error as it would be sent, with the secrets of a 5xx already masked, and returns the
   * body to send or a Reply. `ctx` is that of the transport.
   */
  format?: ((error: ErrorBody, ctx: Untyped) => unknown) | undefined;
  /** The schema of that body, for the OpenAPI export: a Standard Schema or a JSON Schema. */
  schema?: object | undefined;
}
