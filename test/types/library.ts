// Compiled with `declaration: true`, which must be able to name the type of each export.
import RouteManager, {
  type AnyRouteManager,
  Around,
  type CallArgs,
  events,
  Provide,
  Reply,
  Send,
  Tap,
} from 'one-track';
import createClient from 'one-track-client';
import type { Queue } from 'one-track-jobs';
import validate from 'one-track-validate';
import { z } from 'zod';

declare const queue: Queue;

async function* ticks() {
  yield { event: 'tick' as const, data: { at: new Date() } };
}

export const signedIn = Provide((_params, headers) => ({ user: `${headers.authorization}` }));
export const byId = validate({ params: { id: z.coerce.number() } });
export const audit = Tap((params) => params);
export const timed = Around((next) => next());
export const double = Send(
  (params: { id: number }) => [params.id],
  (id) => id * 2,
);
export const unsent = Send((params: { id: string }) => [params.id]);
export const stream = () => events(ticks());

export const users = new RouteManager<CallArgs>()
  .use(signedIn)
  .GET('/:id', byId, audit, timed, double)
  .POST(
    '/',
    validate({ body: z.object({ name: z.string(), age: z.coerce.number().optional() }) }),
    (_params, _headers, body) => new Reply({ ...body, at: new Date() }, { status: 201 }),
  )
  .GET('/ticks', stream)
  .GET('/avatar', () => new Blob([]));

export const app = new RouteManager<CallArgs>()
  .use('/users', users)
  .scope('/teams/:team', (team) => team.GET('/', (params) => params.team))
  .on('user.left', '/events', () => {});
export const clone = new RouteManager(app, { prefix: '/v1' }).GET('/health', () => true);
export const prefixed = new RouteManager().GET('/', () => 1).prefix('/v2');

export const api = createClient(app);
export const { GET, on, raw } = api;
export const rawPost = raw.POST;
export const rawUser = await raw.GET('/users/:id', { params: { id: 1 } });
export const { enqueue } = createClient<typeof app>(queue);

export function collection<Row>(rows: Row[]) {
  return new RouteManager<CallArgs>().GET('/', () => rows);
}

export function echo<Schema extends z.ZodType>(schema: Schema) {
  return new RouteManager<CallArgs>().POST(
    '/',
    validate({ body: schema, 200: schema }),
    (_params, _headers, body) => body,
  );
}

export function mount<Path extends string, Router extends AnyRouteManager>(
  path: Path,
  router: Router,
) {
  return new RouteManager().GET(path, (params) => params).use('/inner', router);
}

export function sendId<Result>(target: (id: string) => Result) {
  return Send((params: { id: string }) => [params.id]).to(target);
}

export class Service extends RouteManager<CallArgs> {
  withHealth() {
    return this.GET('/health', () => 'ok');
  }
}
