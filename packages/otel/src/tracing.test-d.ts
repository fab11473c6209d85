import RouteManager, { type CallArgs } from 'one-track';
import { tracing } from 'one-track-otel';
import { expectTypeOf } from 'vitest';

new RouteManager<CallArgs>()
  .use(tracing())
  .GET('/pets/:id', tracing(), ({ id }, _headers, body) => {
    expectTypeOf(id).toBeString();
    expectTypeOf(body).toBeUnknown();
  });
