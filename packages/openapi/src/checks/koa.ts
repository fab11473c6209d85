import { Reply } from 'one-track';
import { isObject, type Json, own, pick } from '../values.js';

/** What Koa's context has beside the usual fields. Other transports have none of it. */
interface KoaFields {
  req?: { readableDidRead?: boolean };
  request?: { rawBody?: unknown };
  response?: { _explicitStatus?: boolean; headers?: Json };
  respond?: boolean;
  status?: number;
  body?: unknown;
}

/** Whether a body was sent and parsed. Koa's body parser leaves `{}` in all three cases. */
export function bodyState(
  body: unknown,
  headers: Json,
  ctx: object,
): 'parsed' | 'absent' | 'unread' {
  if (body !== undefined && !(isObject(body) && Object.keys(body).length === 0)) return 'parsed';
  const { req, request } = ctx as KoaFields;
  const length = headers['content-length'];
  // Some clients send no body as an empty series of chunks, and then they give no type.
  const isChunked = 'transfer-encoding' in headers && 'content-type' in headers;
  const isAnnounced = Number(length) > 0 || isChunked;
  if (isAnnounced && req?.readableDidRead === false && request?.rawBody === undefined)
    return 'unread';
  if (body === undefined || !headers['content-type'] || Number(length) === 0) return 'absent';
  return req && !(request?.rawBody ?? isAnnounced) ? 'absent' : 'parsed';
}

/** Koa's body parser nests a form's field named `a.b`, `a[b]` or `a[]`. This gives it its name back. */
export function restoreField(fields: Json, name: string, claimed: ReadonlySet<string>): void {
  const keys = name.split(/[.[\]]+/).filter(Boolean);
  const [first = name] = keys;
  if (claimed.has(first) || name in fields) return;
  const value: unknown = keys.reduce(
    (node, key) => (typeof node === 'object' ? own(node, key) : undefined),
    fields,
  );
  if (value === undefined) return;
  const rest = without(fields[first], keys.slice(1));
  if (rest === undefined) delete fields[first];
  else fields[first] = rest;
  fields[name] = Array.isArray(value) && value.length === 1 ? value[0] : value;
}

/** A copy without what the keys lead to, or nothing if that leaves it empty. */
function without(node: Json, [key, ...deeper]: string[]): Json | undefined {
  if (key === undefined) return undefined;
  const rest = pick({ ...node, [key]: without(node[key], deeper) });
  return Object.keys(rest).length ? rest : undefined;
}

/** A pipeline's result together with what its steps set on Koa's context, which is sent too. */
export function withKoaResponse(result: unknown, ctx: object): unknown {
  const { response, status = 200, body } = ctx as KoaFields;
  if (!response?.headers) return result;
  const { 'content-type': type, ...others } = response.headers;
  if (result instanceof Reply) {
    return new Reply(result.body, {
      status: result.status,
      headers: { ...others, ...result.headers },
    });
  }
  const sent = result === undefined ? (body ?? undefined) : result;
  const keepsStatus = response._explicitStatus && (result === undefined || status !== 204);
  // A type that came with a body does not describe the value that replaces it.
  const headers =
    body === undefined || body === sent ? { ...others, 'content-type': type } : others;
  return new Reply(sent, keepsStatus ? { status, headers } : { headers });
}

/** Whether a step writes to the socket by itself, so that there is no answer to check. */
export function bypassesKoa(ctx: object): boolean {
  return (ctx as KoaFields).respond === false;
}
