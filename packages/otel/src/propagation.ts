import { type Context, context, propagation, ROOT_CONTEXT } from '@opentelemetry/api';

/**
 * The headers that continue the current trace in another process, such as `traceparent`. Give the
 * function itself as a client's `headers` option. Without an OpenTelemetry SDK it returns `{}`.
 *
 * @example
 * ```js
 * import { trace } from '@opentelemetry/api';
 * import { NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
 * import { traceHeaders } from 'one-track-otel';
 *
 * new NodeTracerProvider().register();
 *
 * const headers = trace.getTracer('app').startActiveSpan('checkout', () => traceHeaders());
 * Object.keys(headers); // => ['traceparent']
 * ```
 */
export function traceHeaders(): Record<string, string> {
  const headers = {};
  propagation.inject(context.active(), headers);
  return headers;
}

/** Adds to `base` the trace that a request's headers continue. */
export function contextFromHeaders(headers: unknown, base: Context = ROOT_CONTEXT): Context {
  return propagation.extract(base, headers ?? {});
}

/** The trace that a parent process, such as a CI runner, has passed in environment variables. */
export function headersFromEnvironment(): Record<string, string | undefined> {
  const { TRACEPARENT, TRACESTATE, BAGGAGE } = globalThis.process?.env ?? {};
  return { traceparent: TRACEPARENT, tracestate: TRACESTATE, baggage: BAGGAGE };
}
