import { describeValue } from '../base/values.js';
import type { AnyRouteManager } from './route-manager.js';

/** Tells a router by its shape, because it may come from another installed copy of one-track. */
export function isRouter(value: unknown): value is AnyRouteManager {
  const { match, find } = (value ?? {}) as Partial<AnyRouteManager>;
  return typeof match === 'function' && typeof find === 'function';
}

/** Throws at start-up if an adapter was not given a router, which would fail every request. */
export function checkRouter(owner: string, router: unknown): void {
  if (!isRouter(router))
    throw new TypeError(`${owner} takes a RouteManager, not ${describeValue(router)}`);
}
