// A command-line tool with tracing, which prints its spans on standard error.
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';
import RouteManager from 'one-track';
import { run } from 'one-track-cli';
import { tracing } from 'one-track-otel';

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();

await run(new RouteManager().use(tracing()).GET('/pets/:id', ({ id }) => ({ id })));
for (const span of exporter.getFinishedSpans()) {
  console.error(span.name, span.spanContext().traceId, span.parentSpanContext?.spanId);
}
