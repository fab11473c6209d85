import { type BodyState, TRANSPORT, type Transport } from 'one-track/internal';
import type { KoaContext } from './context.js';
import { responseOf } from './result.js';

type Fields = Record<string, unknown>;

const KOA: Transport<KoaContext> = {
  emptyBodyState,
  files: () => undefined,
  restoreField,
  responseOf(ctx, result) {
    if (ctx.respond === false) return undefined;
    const { status, headers, body, payload, kind } = responseOf(ctx, result);
    const { 'content-type': _type, ...set } = ctx.response.headers;
    const texts = Object.entries(set).map(([name, value]) => [
      name,
      Array.isArray(value) ? value : String(value),
    ]);
    return { status, headers: { ...Object.fromEntries(texts), ...headers }, body, payload, kind };
  },
  dropResponse(ctx) {
    ctx.body = null;
  },
};

/** Lets validating steps ask about Koa's request and response. It is done once for each app. */
export function extendContext(ctx: KoaContext): void {
  if (!(TRANSPORT in ctx)) Object.getPrototypeOf(ctx)[TRANSPORT] = KOA;
}

/** koa-bodyparser leaves `{}` for an empty object, for no body, and for a type that it skips. */
function emptyBodyState({ req, request }: KoaContext, body: unknown): BodyState {
  const { headers } = req;
  // Some clients send no body as an empty series of chunks, and then they give no type.
  const isChunked = 'transfer-encoding' in headers && 'content-type' in headers;
  const isAnnounced = Number(headers['content-length']) > 0 || isChunked;
  if (isAnnounced && !req.readableDidRead && request.rawBody === undefined) return 'unread';
  return body !== undefined && (request.rawBody ?? isAnnounced) ? 'parsed' : 'absent';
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
