import { listen, send } from '../support/http.js';

/** A call's headers and body as a client of a byte transport writes them. */
export function encodeCall({ headers, body }) {
  if (body === undefined) return { headers };
  const [type, encoded] =
    body instanceof Uint8Array
      ? ['application/octet-stream', body]
      : typeof body === 'string'
        ? ['text/plain; charset=utf-8', body]
        : ['application/json', JSON.stringify(body)];
  return { headers: { ...headers, 'content-type': type }, body: encoded };
}

/** An answer's bytes as a client reads them: JSON, text or the bytes themselves. */
export function decodeBody(type, bytes) {
  const text = Buffer.from(bytes).toString();
  if (/json/.test(type)) return JSON.parse(text);
  return /^text\//.test(type) ? text : bytes;
}

/** A path as an HTTP client writes it. */
export const encodePath = (path) => path.replace(/[^!-~]+/g, encodeURI);

/** Serves a request listener, and gives the `send` of an HTTP client. */
export async function overHttp(listener) {
  const origin = await listen(listener);
  return (call) =>
    send(origin, encodePath(call.path), {
      method: call.method,
      ...encodeCall(call),
    });
}
