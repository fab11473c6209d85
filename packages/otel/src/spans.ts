import { type Attributes, type Context, context, SpanKind, trace } from '@opentelemetry/api';
import type { Context as RouteContext } from 'one-track';
import { contextFromHeaders, headersFromEnvironment } from './propagation.js';

/** What the transports add to `ctx`, by which a request's origin is recognised. */
export interface TracedContext extends RouteContext {
  /** On NATS. */
  nats?: { subject?: unknown };
  /** Of a job. */
  id?: string;
  attempt?: number;
  /** On Koa and Fetch. */
  request?: unknown;
  /** On Koa and Node. */
  res?: { statusCode: number; once?(event: 'close', listener: () => void): unknown };
}

/** How the span of a request is started. */
export interface SpanPlan {
  transport: 'call' | 'job' | 'http' | 'other';
  kind: SpanKind;
  parent: Context;
  attributes: Attributes;
}

const HTTP_METHODS = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|CONNECT|TRACE|QUERY)$/;

/** Whether a request is a NATS call or job. */
export function isNats(ctx: TracedContext): boolean {
  return typeof ctx.nats?.subject === 'string';
}

/** The name of a request's span. A client cannot add names, even through a route for all methods. */
export function spanName({ method, route }: TracedContext, pattern: string): string {
  return `${HTTP_METHODS.test(method) ? method : route?.method} ${pattern}`;
}

/** Plans a request's span. Its attributes never hold a header, a query, a parameter or a body. */
export function planSpan(ctx: TracedContext, headers: unknown): SpanPlan {
  // The active context of a NATS handler is that of whatever opened the connection.
  if (isNats(ctx)) return { ...planMessage(ctx), parent: contextFromHeaders(headers) };
  const active = context.active();
  if (trace.getSpan(active)) {
    return { transport: 'other', kind: SpanKind.INTERNAL, parent: active, attributes: {} };
  }
  if (ctx.res || ctx.request) {
    const method = HTTP_METHODS.test(ctx.method) ? ctx.method : '_OTHER';
    const attributes = { 'http.request.method': method };
    const parent = contextFromHeaders(headers, active);
    return { transport: 'http', kind: SpanKind.SERVER, parent, attributes };
  }
  const parent = contextFromHeaders(
    { ...headersFromEnvironment(), ...(headers as object) },
    active,
  );
  return { transport: 'other', kind: SpanKind.INTERNAL, parent, attributes: {} };
}

function planMessage({ nats, id, attempt }: TracedContext): Omit<SpanPlan, 'parent'> {
  const attributes = {
    'messaging.system': 'nats',
    'messaging.operation.name': 'process',
    'messaging.operation.type': 'process',
    'messaging.destination.name': nats?.subject as string,
  };
  if (attempt === undefined) return { transport: 'call', kind: SpanKind.SERVER, attributes };
  return {
    transport: 'job',
    kind: SpanKind.CONSUMER,
    attributes: { ...attributes, 'messaging.message.id': id, 'one_track.job.attempt': attempt },
  };
}
