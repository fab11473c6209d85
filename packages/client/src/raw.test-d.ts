import RouteManager, { type CallArgs, defineApp, Reply, RouteError } from 'one-track';
import createClient from 'one-track-client';
import validate from 'one-track-validate';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';

declare const either: boolean;
declare const someStatus: number;
type Usual = { code: number; message: string; details?: unknown };

const routes = new RouteManager<CallArgs>()
  .PUT(
    '/users/:name',
    validate({
      200: z.object({ since: z.date() }),
      201: z.object({ id: z.number() }),
      409: z.object({ takenBy: z.string() }),
    }),
    () => {
      if (either) throw new RouteError(409, 'Taken', { body: { takenBy: 'ann' } });
      return either ? { since: new Date() } : new Reply({ id: 1 }, { status: 201 });
    },
  )
  .GET('/undeclared', () =>
    either
      ? { id: 1 }
      : either
        ? new Reply({ gone: true }, { status: 410 })
        : new Reply('wrong', { status: 400 }),
  )
  .GET('/moved', () => new Reply(undefined, { status: 302 }))
  .GET('/any-status', () => new Reply({ id: 1 }, { status: someStatus }))
  .GET('/any-declared', validate({ 202: z.string() }), () => JSON.parse('""'))
  .GET('/nested', () => new Reply(new Reply({ id: 1 }, { status: 201 }), { headers: {} }))
  .GET('/untyped', () => new Reply(JSON.parse('1'), { status: 201 }))
  .DELETE('/users', () => {});
const { raw } = createClient(routes);

// `ok` and `status` narrow the body to what is declared, and otherwise to the error shape.
const saved = await raw.PUT('/users/:name', { params: { name: 'a' } });
expectTypeOf(saved.headers).toEqualTypeOf<Headers>();
if (saved.status === 409) expectTypeOf(saved.body).toEqualTypeOf<{ takenBy: string }>();
else if (saved.status === 201) expectTypeOf(saved.body).toEqualTypeOf<{ id: number }>();
else if (saved.ok) expectTypeOf(saved.body).toEqualTypeOf<{ since: string }>();
else expectTypeOf(saved.body).toEqualTypeOf<Usual>();
if (saved.ok) expectTypeOf(saved.status).toEqualTypeOf<200 | 201>();
if (saved.status === 499) expectTypeOf(saved.body).toEqualTypeOf<Usual>();
// @ts-expect-error the status has not been tested
saved.body.id;

// Without a schema, a Reply shows its status. The router may give a 400 of its own.
const found = await raw.on('get', '/undeclared');
if (found.ok) expectTypeOf(found.body).toEqualTypeOf<{ id: number }>();
if (found.status === 410) expectTypeOf(found.body.gone).toExtend<boolean>();
if (found.status === 400) expectTypeOf(found.body).toEqualTypeOf<string | Usual>();
const moved = await raw.GET('/moved');
expectTypeOf(moved.ok).toEqualTypeOf<false>();
if (moved.status === 302) expectTypeOf(moved.body).toBeUndefined();
const anyStatus = await raw.GET('/any-status');
if (anyStatus.status === 207) expectTypeOf(anyStatus.body).toEqualTypeOf<{ id: number }>();
const anyDeclared = await raw.GET('/any-declared');
if (anyDeclared.ok) expectTypeOf(anyDeclared.status).toEqualTypeOf<202>();
const nested = await raw.GET('/nested');
if (nested.ok)
  expectTypeOf([nested.status, nested.body.id] as const).toEqualTypeOf<readonly [201, number]>();
expectTypeOf(await createClient(routes).GET('/untyped')).toBeAny();
const deleted = await raw.DELETE('/users');
if (deleted.status === 204) expectTypeOf(deleted.body).toBeUndefined();
expectTypeOf((await raw.HEAD('/undeclared')).body).toBeUndefined();

// The input is checked as for the plain methods, also apart from `raw`.
const { PUT } = raw;
// @ts-expect-error the params are missing
PUT('/users/:name');
expectTypeOf((await PUT('/users/:name', { params: { name: 'a' } })).ok).toBeBoolean();

// The error shape is the router's schema, or else what its format returns. A clone inherits it.
const shaped = new RouteManager(routes, {
  errors: {
    format: ({ message }) => ({ title: message, at: new Date() }),
    schema: z.object({ title: z.string() }),
  },
});
const inherited = await createClient(new RouteManager(shaped).GET('/', () => 1)).raw.GET('/');
if (!inherited.ok) expectTypeOf(inherited.body).toEqualTypeOf<{ title: string }>();

const formatted = await createClient(
  new RouteManager(shaped, {
    errors: { format: ({ code }) => (code < 500 ? new Reply({ at: new Date() }) : undefined) },
  }),
).raw.DELETE('/users');
if (!formatted.ok) expectTypeOf(formatted.body).toEqualTypeOf<{ at: string } | Usual>();

// An app's type stands for its router's, but the app itself is no target.
const app = defineApp(async () => ({ router: shaped }));
const ofApp = await createClient<typeof app>('/').raw.DELETE('/users');
if (!ofApp.ok) expectTypeOf(ofApp.body).toEqualTypeOf<{ title: string }>();
// @ts-expect-error there is no such path
createClient<typeof app>('/').GET('/nowhere');
// @ts-expect-error it must be started
createClient(app);

// Without routes in the type, every body is `any`.
const untyped = await createClient('/').raw.GET('/anything');
if (untyped.status === 201 || untyped.status === 404) expectTypeOf(untyped.body).toBeAny();
if (!untyped.ok) expectTypeOf(untyped.body).toBeAny();
