import { SpanStatusCode } from '@opentelemetry/api';
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';
import { beforeEach, expect } from 'vitest';

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();

beforeEach(() => exporter.reset());

export const TRACE_ID = '0af7651916cd43dd8448eb211c80319c';
export const PARENT_ID = 'b7ad6b7169203331';
export const traceparent = `00-${TRACE_ID}-${PARENT_ID}-01`;
export const onError = () => {};

/** The finished spans, once there are so many. */
export async function spans(count) {
  await expect.poll(() => exporter.getFinishedSpans().length, { timeout: 20_000 }).toBe(count);
  return exporter.getFinishedSpans().map((span) => ({
    ...span.spanContext(),
    name: span.name,
    kind: span.kind,
    parentId: span.parentSpanContext?.spanId,
    links: span.links.map(({ context }) => context.spanId),
    isError: span.status.code === SpanStatusCode.ERROR,
    attributes: span.attributes,
    recorded: JSON.stringify([span.name, span.attributes, span.events, span.status]),
  }));
}
