import {
  type Context,
  context,
  type Link,
  propagation,
  ROOT_CONTEXT,
  SpanKind,
  type SpanOptions,
  trace,
} from '@opentelemetry/api';
import type { Context as RouteContext } from 'one-track';
import { servingOf } from 'one-track/internal';

/** What the transports add to `ctx`. */
export interface TracedContext extends RouteContext {
  nats?: { subject: string };
  queue?: { system: string; destination: string };
  id?: string;
  attempt?: number;
  mcp?: { tool: string; meta: object };
  req?: { params?: object; socket?: { encrypted?: boolean } };
  request?: { url?: string };
}

type SpanPlan = SpanOptions & { parent: Context };

const HTTP_METHODS = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|CONNECT|TRACE|QUERY)$/;

/** Whether a request came from an HTTP server. The in-process client's is `'http'` too. */
export function isHttp(ctx: TracedContext): boolean {
  return (servingOf(ctx)?.transportName ?? 'http') === 'http' && Boolean(ctx.req ?? ctx.request);
}

/** The name of a request's span. A client cannot add names, even through a route for all methods. */
export function spanName({ method, route }: TracedContext, pattern: string): string {
  return `${HTTP_METHODS.test(method) ? method : route?.method} ${pattern}`;
}

/** The mount path, with the names of Express's parameters in place of their values, or else nothing. */
export function basePatternOf({ basePath = '', req }: TracedContext): string {
  const segments = basePath.split('/');
  for (const [name, value] of Object.entries(req?.params ?? {})) {
    const index = segments.lastIndexOf(value);
    if (index < 0) return '';
    segments[index] = `:${name}`;
  }
  return segments.join('/');
}

/** Plans a request's span. Its attributes never hold a header, a query, a parameter or a body. */
export function planSpan(ctx: TracedContext, headers: unknown): SpanPlan {
  const transport = servingOf(ctx)?.transportName;
  // The active context of a worker is that of whatever opened its connection.
  if (transport === 'job' || transport === 'nats')
    return planMessage(ctx, propagation.extract(ROOT_CONTEXT, headers ?? {}));
  const active = context.active();
  const carrier = isHttp(ctx) ? headers : { ...headersFromEnvironment(), ...(headers as object) };
  const parent = trace.getSpan(active) ? active : propagation.extract(active, carrier ?? {});
  if (transport === 'mcp') return planTool(ctx, parent);
  if (!isHttp(ctx) || trace.getSpan(active)) return { parent };
  const isSecure = ctx.req?.socket?.encrypted || ctx.request?.url?.startsWith('https:');
  const attributes = {
    'http.request.method': HTTP_METHODS.test(ctx.method) ? ctx.method : '_OTHER',
    'url.scheme': isSecure ? 'https' : 'http',
  };
  return { kind: SpanKind.SERVER, parent, attributes };
}

/** The client's span in `_meta` is the parent, and the span of the transport becomes a link. */
function planTool({ mcp }: TracedContext, outer: Context): SpanPlan {
  // A propagator expects strings, as in headers.
  const fields = Object.entries(mcp?.meta ?? {}).filter(([, value]) => typeof value === 'string');
  const parent = propagation.extract(outer, Object.fromEntries(fields));
  const links = trace.getSpan(parent) === trace.getSpan(outer) ? [] : linksTo(outer);
  const attributes = { 'mcp.method.name': 'tools/call', 'gen_ai.tool.name': mcp?.tool };
  return { kind: SpanKind.SERVER, parent, links, attributes };
}

function planMessage({ nats, queue, id, attempt }: TracedContext, parent: Context): SpanPlan {
  // The conventions keep the operation `process` for consumers, and have none for a call.
  if (!queue) {
    const attributes = {
      'messaging.system': 'nats',
      'messaging.destination.name': nats?.subject,
      'messaging.operation.name': 'respond',
    };
    return { kind: SpanKind.SERVER, parent, attributes };
  }
  const attributes = {
    'messaging.system': queue.system,
    'messaging.destination.name': queue.destination,
    'messaging.operation.name': 'process',
    'messaging.operation.type': 'process',
    'messaging.message.id': id,
    'one_track.job.attempt': attempt,
  };
  return { kind: SpanKind.CONSUMER, parent, links: linksTo(parent), attributes };
}

function linksTo(other: Context): Link[] {
  const linked = trace.getSpanContext(other);
  return linked ? [{ context: linked }] : [];
}

/** The trace that a parent process, such as a CI runner, has passed in environment variables. */
function headersFromEnvironment(): Record<string, string | undefined> {
  const { TRACEPARENT, TRACESTATE, BAGGAGE } = globalThis.process?.env ?? {};
  return { traceparent: TRACEPARENT, tracestate: TRACESTATE, baggage: BAGGAGE };
}
