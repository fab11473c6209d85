import type { AnyRouteManager } from 'one-track';

/** By its shape, because the router may come from another installed copy of one-track. */
export function isRouter(value: unknown): value is AnyRouteManager {
  const { match, allowed, routes } = (value ?? {}) as Partial<AnyRouteManager>;
  return typeof match === 'function' && typeof allowed === 'function' && Array.isArray(routes);
}
