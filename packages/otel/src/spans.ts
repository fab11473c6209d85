import { type Context, context, SpanKind, type SpanOptions, trace } from '@opentelemetry/api';
import type { Context as RouteContext } from 'one-track';
import { transportName } from 'one-track/internal';
import { contextFromHeaders, headersFromEnvironment } from './propagation.js';

/** What the transports add to `ctx`. */
export interface TracedContext extends RouteContext {
  nats?: { subject: string };
  queue?: { system: string; destination: string };
  id?: string;
  attempt?: number;
  req?: unknown;
  request?: unknown;
}

const HTTP_METHODS = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|CONNECT|TRACE|QUERY)$/;

/** Whether a request came from an HTTP server. The in-process client's is `'http'` too. */
export function isHttp(ctx: TracedContext): boolean {
  return (transportName(ctx) ?? 'http') === 'http' && Boolean(ctx.req ?? ctx.request);
}

/** The name of a request's span. A client cannot add names, even through a route for all methods. */
export function spanName({ method, route }: TracedContext, pattern: string): string {
  return `${HTTP_METHODS.test(method) ? method : route?.method} ${pattern}`;
}

/** Plans a request's span. Its attributes never hold a header, a query, a parameter or a body. */
export function planSpan(ctx: TracedContext, headers: unknown): SpanOptions & { parent: Context } {
  const transport = transportName(ctx);
  // The active context of a worker is that of whatever opened its connection.
  if (transport === 'job' || transport === 'nats') {
    return { ...planMessage(ctx), parent: contextFromHeaders(headers) };
  }
  const active = context.active();
  if (trace.getSpan(active)) return { parent: active };
  if (isHttp(ctx)) {
    const method = HTTP_METHODS.test(ctx.method) ? ctx.method : '_OTHER';
    const attributes = { 'http.request.method': method };
    return { kind: SpanKind.SERVER, parent: contextFromHeaders(headers, active), attributes };
  }
  const carrier = { ...headersFromEnvironment(), ...(headers as object) };
  return { parent: contextFromHeaders(carrier, active) };
}

function planMessage({ nats, queue, id, attempt }: TracedContext): SpanOptions {
  const attributes = {
    'messaging.system': queue?.system ?? 'nats',
    'messaging.destination.name': queue?.destination ?? nats?.subject,
    'messaging.operation.name': 'process',
    'messaging.operation.type': 'process',
  };
  if (!queue) return { kind: SpanKind.SERVER, attributes };
  return {
    kind: SpanKind.CONSUMER,
    attributes: { ...attributes, 'messaging.message.id': id, 'one_track.job.attempt': attempt },
  };
}
