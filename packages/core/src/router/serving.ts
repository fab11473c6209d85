import type { Match, TransportName } from './types/route.js';

/** The key under which a `ctx` holds its Serving. Registered, so that copies of core agree. */
export const SERVING: unique symbol = Symbol.for('one-track.serving');

/** What the router asks of the layer that serves a request. A direct `find` has none. */
export interface Serving {
  readonly server: { readonly router: object };
  /** Unlike `ctx.transport`, an application cannot have replaced it. */
  readonly transportName: TransportName | undefined;
  /** What `find` has returned for the carried match, so that a result which is ready need not be awaited. */
  found?: { promise: Promise<unknown>; result: unknown };
  /** Gives up the match that was made for this request, if that is the lookup being asked for. */
  takeMatch(router: object, method: string, path: string): Match | undefined;
  /** Whether the step that has just run, or an earlier one, has said no through the host's response. */
  hasRejected(isGuard: boolean): boolean;
  /** The result that stands for such a response. */
  rejection(): unknown;
  /** The status that a result would be sent with. Throws if it cannot be sent. */
  statusFor(result: unknown): number;
}

/** What serves the request of a `ctx`, if an adapter or `respond` made it. */
export function servingOf(ctx: unknown): Serving | undefined {
  return (ctx as { [SERVING]?: Serving } | null | undefined)?.[SERVING];
}
