import { context, propagation } from '@opentelemetry/api';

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
