import { context, createContextKey, type Span, SpanStatusCode, trace } from '@opentelemetry/api';
import { Around, type Next, Reply, type TapStep } from 'one-track';
import { describeError, isResponse } from 'one-track/internal';
import { isNats, planSpan, type SpanPlan, spanName, type TracedContext } from './spans.js';

/** Where HTTP instrumentation keeps its server span, and looks for the route when a request ends. */
const RPC_METADATA = createContextKey('OpenTelemetry SDK Context Key RPC_METADATA');

interface RpcMetadata {
  type: string;
  span: Span;
  route?: string;
}

/** The `ctx` of each request that has a span, and the metadata of each server span that is named. */
const seen = new WeakSet<object>();

/**
 * Middleware that gives each request an OpenTelemetry span named after its route, as in
 * `GET /pets/:id`. Add it before other middleware. Without an SDK it does nothing.
 *
 * @example
 * ```js
 * import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
 * import RouteManager, { respond } from 'one-track';
 * import { tracing } from 'one-track-otel';
 *
 * const exporter = new InMemorySpanExporter();
 * new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
 *
 * const router = new RouteManager().use(tracing()).GET('/pets/:id', ({ id }) => ({ id }));
 * await respond(router, { method: 'GET', path: '/pets/7' });
 * exporter.getFinishedSpans()[0].name; // => 'GET /pets/:id'
 * ```
 */
export function tracing(): TapStep {
  // To the types it is a Tap, since the steps after it get the same arguments.
  return Around(traceRequest) as unknown as TapStep;
}

function traceRequest(next: Next): Promise<unknown> {
  const [, headers, , ctx] = next.initial as [unknown, unknown, unknown, TracedContext?];
  // A direct `find` may have no ctx, and a router and one mounted in it may both use this step.
  if (!ctx?.route || seen.has(ctx)) return next();
  seen.add(ctx);
  const pattern = (ctx.basePath ?? '') + ctx.route.path;
  const name = spanName(ctx, pattern);

  const server = context.active().getValue(RPC_METADATA) as RpcMetadata | undefined;
  // A route that another calls in the same process gets a span of its own.
  if (server?.type === 'http' && !seen.has(server) && !isNats(ctx)) {
    seen.add(server);
    server.route = pattern;
    server.span.updateName(name).setAttribute('http.route', pattern);
    return next();
  }

  const { transport, kind, parent, attributes } = planSpan(ctx, headers);
  const options = { kind, attributes: { ...attributes, 'http.route': pattern } };
  const span = trace.getTracer('one-track-otel').startSpan(name, options, parent);
  const result = context.with(trace.setSpan(parent, span), () => next());
  if (span.isRecording()) endWith(result, span, transport, ctx);
  return result;
}

/** Ends a span when its request ends, with the status of the response. */
function endWith(
  result: Promise<unknown>,
  span: Span,
  transport: SpanPlan['transport'],
  ctx: TracedContext,
): void {
  function end(status: number, error?: unknown): void {
    if (!span.isRecording()) return;
    const attribute = transport === 'http' ? 'http.response.status_code' : 'one_track.status_code';
    span.setAttribute(attribute, status);
    // A 4xx is the caller's mistake, but a job has no caller, and has failed.
    if (status >= (transport === 'job' ? 400 : 500)) {
      // Not the error's message or stack, which may quote a credential or the body.
      const isNamed = error instanceof Error && error.name !== 'RouteError';
      span.setAttribute('error.type', isNamed ? error.name : String(status));
      span.setStatus({ code: SpanStatusCode.ERROR });
    }
    span.end();
  }
  const fail = (error: unknown): void => end(describeError(error).status, error);

  const { res } = ctx;
  if (transport === 'http' && res?.once) {
    // Koa middleware can still change the status after the route has ended.
    res.once('close', () => end(res.statusCode));
    return;
  }
  if (transport === 'call' || transport === 'job') {
    // A handler that hangs would otherwise leave no span at all.
    const { signal } = ctx;
    const abort = (): void =>
      end(signal?.reason?.name === 'TimeoutError' ? 504 : 503, signal?.reason);
    signal?.addEventListener('abort', abort, { once: true });
  }
  result.then((value) => (value instanceof Error ? fail(value) : end(statusOf(value))), fail);
}

function statusOf(result: unknown): number {
  if (result instanceof Reply || isResponse(result)) return result.status;
  return result === undefined ? 204 : 200;
}
