import { SpanKind, trace } from '@opentelemetry/api';
import RouteManager from 'one-track';
import { memoryQueue } from 'one-track-jobs';
import { natsQueue } from 'one-track-nats';
import { traceHeaders, tracing } from 'one-track-otel';
import { expect, onTestFinished, test } from 'vitest';
import { setUp } from '../nats/support.js';
import { openQueue, useServer } from '../postgres/support.js';
import { onError, spans } from './support.js';

const postgres = useServer();
const options = { name: 'shop', headers: traceHeaders };

test.for([
  ['memory', 'jobs', () => memoryQueue({ headers: traceHeaders })],
  ['postgresql', 'shop', async () => openQueue(await postgres.database(), options)],
  ['nats', 'one-track.shop.jobs', async () => natsQueue((await setUp()).nc, options)],
])('on %s, each attempt at a job is a span of the sender’s trace', async ([system, name, open]) => {
  const queue = await open();
  onTestFinished(() => queue.close());
  const router = new RouteManager()
    .use(tracing())
    .POST('/receipts/:id', (_params, _headers, _body, { attempt }) =>
      attempt === 1 ? new Promise(() => {}) : undefined,
    );
  const { id } = await trace
    .getTracer('app')
    .startActiveSpan('checkout', (span) =>
      queue.enqueue('POST', '/receipts/7').finally(() => span.end()),
    );
  const worker = await queue.work(router, { timeout: 50, backoff: 10, onError });

  const [sender, ...attempts] = await spans(3);
  await worker.stop({ timeout: 0 });
  const attempt = (number, isError, more) => ({
    name: 'POST /receipts/:id',
    kind: SpanKind.CONSUMER,
    parentId: sender.spanId,
    links: [sender.spanId],
    isError,
    attributes: {
      'messaging.system': system,
      'messaging.destination.name': name,
      'messaging.operation.type': 'process',
      'messaging.message.id': id,
      'one_track.job.attempt': number,
      ...more,
    },
  });
  expect(attempts).toMatchObject([
    attempt(1, true, { 'one_track.status_code': 504, 'error.type': 'TimeoutError' }),
    attempt(2, false, { 'one_track.status_code': 204 }),
  ]);
});
