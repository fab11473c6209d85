import type { BodyState, Transport } from 'one-track/internal';
import { exchangeOf, isBypassed, type KoaContext } from './context.js';
import { responseOf } from './result.js';

/** Koa's `ctx` holds part of the request and of the response. */
export const KOA: Omit<Transport<KoaContext>, 'files'> = {
  emptyBodyState,
  restoreField,
  responseOf: (ctx, result) =>
    isBypassed(ctx) ? undefined : exchangeOf(ctx)?.withPresets(responseOf(ctx, result)),
  dropResponse(ctx) {
    ctx.body = null;
  },
};

type Fields = Record<string, unknown>;

/** koa-bodyparser leaves `{}` for an empty object, for no body, and for a type that it skips. */
function emptyBodyState({ req, request, rawBody }: KoaContext, body: unknown): BodyState {
  const { headers } = req;
  // Some clients send no body as an empty series of chunks, and then they give no type.
  const isChunked = 'transfer-encoding' in headers && 'content-type' in headers;
  const isAnnounced = Number(headers['content-length']) > 0 || isChunked;
  const wasRead = req.readableDidRead || req.readableEnded || request.rawBody !== undefined;
  if (isAnnounced && !wasRead) return 'unread';
  return body !== undefined && (rawBody ?? request.rawBody ?? isAnnounced) ? 'parsed' : 'absent';
}

/** Koa's body parsers nest a form's field named `a.b`, `a[b]` or `a[]`. This gives it its name back. */
function restoreField(fields: Fields, name: string, declared: ReadonlySet<string>): void {
  const keys = name.split(/[.[\]]+/).filter(Boolean);
  const [first = name] = keys;
  if (declared.has(first) || name in fields) return;
  const value = keys.reduce<unknown>(
    (node, key) => (Object.hasOwn(Object(node), key) ? (node as Fields)[key] : undefined),
    fields,
  );
  if (value === undefined) return;
  const rest = without(fields[first], keys.slice(1));
  if (rest === undefined) delete fields[first];
  else fields[first] = rest;
  fields[name] = Array.isArray(value) && value.length === 1 ? value[0] : value;
}

/** A copy without what the keys lead to, or nothing if that leaves it empty. */
function without(node: unknown, [key, ...deeper]: string[]): Fields | undefined {
  if (key === undefined) return undefined;
  const { [key]: inner, ...rest } = node as Fields;
  const kept = without(inner, deeper);
  if (kept) return { ...rest, [key]: kept };
  return Object.keys(rest).length > 0 ? rest : undefined;
}
