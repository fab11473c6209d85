import { openAsBlob } from 'node:fs';
import { disconnectSignal, TRANSPORT, type Transport, uploadsOf } from 'one-track/internal';
import { isBypassed, type KoaContext } from './context.js';
import { emptyBodyState, restoreField } from './request.js';
import { responseOf } from './result.js';

const KOA: Transport<KoaContext> = {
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

/** `ctx.signal`, made on first use. */
const SIGNAL: PropertyDescriptor & ThisType<KoaContext> = {
  configurable: true,
  get() {
    // Tools that walk prototypes reach this getter too.
    if (!this.res) return undefined;
    const signal = disconnectSignal(this.res);
    this.signal = signal;
    return signal;
  },
  set(value) {
    Object.defineProperty(this, 'signal', {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    });
  },
};

/** Adds `signal` and the Transport to the prototype of an app's contexts, on its first request. */
export function extendContext(ctx: KoaContext): void {
  if (TRANSPORT in ctx) return;
  const appContext = Object.getPrototypeOf(ctx);
  appContext[TRANSPORT] = KOA;
  if (!('signal' in appContext)) Object.defineProperty(appContext, 'signal', SIGNAL);
}
