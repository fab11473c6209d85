import { openAsBlob } from 'node:fs';
import { type Transport, uploadsOf } from 'one-track/internal';
import { isBypassed, type KoaContext } from './context.js';
import { emptyBodyState, restoreField } from './request.js';
import { responseOf } from './result.js';

/** Koa's `ctx` holds part of the request and of the response. */
export const KOA: Transport<KoaContext> = {
  emptyBodyState,
  files: ({ request }) => uploadsOf(request, openAsBlob),
  restoreField,
  responseOf(ctx, result) {
    if (isBypassed(ctx)) return undefined;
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
