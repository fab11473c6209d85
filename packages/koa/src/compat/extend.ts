import { RouteManager } from 'one-track';
import { NodeExchange } from 'one-track/internal';
import { exchangeOf, type KoaContext } from './context.js';

const EXTENDED: unique symbol = Symbol('extended');
const NO_ROUTES = { router: new RouteManager() };

/** What each of our fields holds on its first use. Upstream middleware may read `signal` before any router. */
const FIELDS: Record<string, (ctx: KoaContext) => unknown> = {
  signal: (ctx) => (exchangeOf(ctx) ?? new NodeExchange(NO_ROUTES, ctx, {})).createSignal(),
  transport: (ctx) => exchangeOf(ctx)?.transportName,
  onEnd: (ctx) => exchangeOf(ctx) && ((listener: never) => exchangeOf(ctx)?.onEnd(listener)),
};

/** Adds our fields to the prototype of an app's contexts, on its first request. The app's own stay. */
export function extendContext(ctx: KoaContext): void {
  if (EXTENDED in ctx) return;
  const prototype = Object.assign(Object.getPrototypeOf(ctx), { [EXTENDED]: true });
  for (const [name, make] of Object.entries(FIELDS)) {
    if (name in prototype) continue;
    Object.defineProperty(prototype, name, {
      configurable: true,
      get(this: KoaContext): unknown {
        // Tools that walk prototypes reach this getter too.
        const value = this.res && make(this);
        if (value !== undefined) this[name] = value;
        return value;
      },
      set(value: unknown): void {
        const own = { value, writable: true, enumerable: true, configurable: true };
        Object.defineProperty(this, name, own);
      },
    });
  }
}
