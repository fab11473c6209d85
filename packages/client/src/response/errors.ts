import { RouteError } from 'one-track';

// A route that lets the error through sends its headers. These belong to the other server's
// connection, encoding, cookies and CORS policy.
const NOT_PASSED_ON =
  /^(connection|keep-alive|date|set-cookie|access-control-.*|content-length|.*-encoding)$/;

/** The error for a status of 400 or more. It has a `body` only if that is not `{ code, message, details }`. */
export function toRouteError({ status, headers }: Response, body: unknown): RouteError {
  const { code, message, details, ...others } = Object(body);
  const text = typeof message === 'string' ? message : undefined;
  return new RouteError(status > 599 ? 502 : status, text, {
    details,
    headers: [...headers].filter(([name]) => !NOT_PASSED_ON.test(name)),
    body: code === status && text && Object.keys(others).length === 0 ? undefined : body,
  });
}

/** The error for a request that could not be sent (503) or whose response is unreadable (502). */
export function failure(code: 502 | 503, cause: unknown, signal: AbortSignal | undefined): unknown {
  return signal?.aborted ? signal.reason : new RouteError(code, `${cause}`, { cause });
}
