import type { NatsConnection } from '@nats-io/transport-node';
import RouteManager, { type CallArgs } from 'one-track';
import { client, type JobContext, serve, work } from 'one-track-nats';
import { expectTypeOf } from 'vitest';

declare const nc: NatsConnection;

const router = new RouteManager<CallArgs<JobContext>>().POST(
  '/',
  (_params, _headers, _body, ctx) => {
    expectTypeOf(ctx.attempt).toEqualTypeOf<number>();
  },
);
await work(router, nc, {
  name: 'mail',
  backoff: [1, 2],
  onError: (_error, ctx) => expectTypeOf(ctx?.id).toEqualTypeOf<string | undefined>(),
});
// @ts-expect-error: attempts is an option of work
await serve(router, nc, { name: 'mail', attempts: 2 });

const mail = client(nc, { name: 'mail' });
expectTypeOf(await mail.find('GET', '/')).toBeUnknown();
expectTypeOf(await mail.find<string>('GET', '/', new Headers())).toBeString();
for (const letter of await mail.deadLetters()) await mail.retry(letter);

const worker = await work(router, nc, {
  name: 'mail',
  onDeadLetter: (letter) => mail.retry(letter),
});
// `stop` still serves as a listener, whatever the event passes to it.
process.once('SIGTERM', worker.stop);
await worker.stop({ timeout: 1000 });
// @ts-expect-error: the option is called timeout
await worker.stop({ deadline: 1000 });
expectTypeOf((await mail.stats()).waiting).toBeNumber();
