import { RouteError } from 'one-track';

/** The error for a 4xx or 5xx. It has a `body` only if that is not `{ code, message, details }`. */
export function toRouteError({ status, headers }: Response, body: unknown): RouteError {
  const { code, message, details, ...others } = Object(body);
  const text = typeof message === 'string' ? message : undefined;
  return new RouteError(status, text, {
    details,
    // The body has been decoded, so this header would corrupt a response that passes the error on.
    headers: [...headers].filter(([name]) => name !== 'content-encoding'),
    body: code === status && text && Object.keys(others).length === 0 ? undefined : body,
  });
}

/** The error for a request that could not be sent (503) or whose response is unreadable (502). */
export function failure(code: 502 | 503, cause: unknown, signal: AbortSignal | undefined): unknown {
  return signal?.aborted ? signal.reason : new RouteError(code, `${cause}`, { cause });
}
