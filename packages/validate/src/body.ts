import { isRecord } from './values.js';

/** What Koa's context tells of a body. Other transports have none of it. */
interface KoaRequest {
  req?: { readableDidRead?: boolean; headers?: Record<string, unknown> };
  request?: { rawBody?: unknown };
}

/** What is behind a body. Koa's parser leaves `{}` if none was sent, and for a type that it skips. */
export function bodyState(
  body: unknown,
  type: unknown,
  ctx: unknown,
): 'given' | 'absent' | 'unread' {
  const isEmpty = body === undefined || (isRecord(body) && Object.keys(body).length === 0);
  if (!isEmpty) return 'given';
  if (!type) return 'absent';
  const { req, request } = (ctx ?? {}) as KoaRequest;
  if (!req?.headers) return 'given';
  const wasSent = Number(req.headers['content-length']) > 0 || 'transfer-encoding' in req.headers;
  if (!(request?.rawBody ?? wasSent)) return 'absent';
  return req.readableDidRead === false && request?.rawBody === undefined ? 'unread' : 'given';
}
