import { context, createContextKey, type Span, SpanStatusCode, trace } from '@opentelemetry/api';
import type { Context, TapStep } from 'one-track';
import {
  BOOLEAN,
  checkOptions,
  describeError,
  type Ending,
  type Rest,
  STRING,
  servingOf,
  wrapStep,
} from 'one-track/internal';
import { basePatternOf, isHttp, planSpan, spanName, type TracedContext } from './spans.js';

/** The options of `tracing`. */
export interface TracingOptions {
  /** Records `url.path`, which holds the values of the path's parameters. */
  urlPath?: boolean | undefined;
  /** The pattern under which a host has mounted the router, such as `/tenants/:tenant`. */
  basePath?: string | undefined;
}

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
export function tracing(options: TracingOptions = {}): TapStep {
  checkOptions('tracing', options, { urlPath: BOOLEAN, basePath: STRING });
  const step = wrapStep((rest) => traceRequest(rest, options));
  // To the types it is a Tap, since the steps after it get the same arguments.
  return step as unknown as TapStep;
}

function traceRequest(rest: Rest, { urlPath, basePath }: TracingOptions): unknown {
  const [, headers, , ctx] = rest.initial as [unknown, unknown, unknown, TracedContext?];
  // A direct `find` may have no ctx, and a router and one mounted in it may both use this step.
  if (!ctx?.route || seen.has(ctx)) return rest.run();
  seen.add(ctx);
  const pattern = (ctx.basePath ? (basePath ?? basePatternOf(ctx)) : '') + ctx.route.path;
  const name = spanName(ctx, pattern);

  const serving: { transportName: unknown; onEnd?: Context['onEnd'] } | undefined = servingOf(ctx);
  const server = context.active().getValue(RPC_METADATA) as RpcMetadata | undefined;
  // A route that another calls in the same process gets a span of its own.
  if (server?.type === 'http' && !seen.has(server) && (isHttp(ctx) || !serving?.transportName)) {
    seen.add(server);
    server.route = pattern;
    server.span.updateName(name).setAttribute('http.route', pattern);
    return rest.run();
  }

  const { parent, ...plan } = planSpan(ctx, headers);
  // A sampler sees only the attributes that a span starts with.
  const path = urlPath ? (ctx.basePath ?? '') + ctx.path : undefined;
  plan.attributes = { ...plan.attributes, 'http.route': pattern, 'url.path': path };
  const span = trace.getTracer('one-track-otel').startSpan(name, plan, parent);
  const run = (): unknown => context.with(trace.setSpan(parent, span), () => rest.run());
  if (!span.isRecording()) return run();
  // This is `ctx.onEnd`, unless a Koa app has put something of its own under that name.
  if (serving?.onEnd) {
    serving.onEnd((ending) => endSpan(span, ctx, ending));
    return run();
  }
  // A direct `find` sends no response, so its span ends with the route.
  const result = (async () => run())();
  result.then(
    () => span.end(),
    (error) => endSpan(span, ctx, { status: describeError(error).status, error, aborted: false }),
  );
  return result;
}

/** Ends a span with what was really sent. */
function endSpan(span: Span, ctx: TracedContext, { status, error, aborted }: Ending): void {
  const transport = servingOf(ctx)?.transportName;
  // Not the error's message or stack, which may quote a credential or the body.
  const name = error instanceof Error && error.name !== 'RouteError' ? error.name : undefined;
  if (transport === 'job' || transport === 'nats') status ??= name === 'TimeoutError' ? 504 : 503;
  span.setAttributes({
    [isHttp(ctx) ? 'http.response.status_code' : 'one_track.status_code']: status,
    'one_track.aborted': aborted || undefined,
  });
  // A 4xx is the caller's mistake, but a job has no caller, and has failed.
  const hasFailed = !status || status >= (transport === 'job' ? 400 : 500);
  const isBroken = Number(status) < 400 && error !== undefined && !aborted;
  if (hasFailed || isBroken) {
    span.setAttribute('error.type', name ?? (isBroken ? '_OTHER' : String(status ?? 'AbortError')));
    span.setStatus({ code: SpanStatusCode.ERROR });
  }
  span.end();
}
