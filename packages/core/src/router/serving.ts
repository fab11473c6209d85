import type { TransportName } from './types/route.js';

/** The transport that a request came through. Unlike `ctx.transport`, an application cannot have replaced it. */
export function transportName(ctx: unknown): TransportName | undefined {
  const { transport, res, request } = Object(ctx);
  return res || request ? 'http' : transport;
}
