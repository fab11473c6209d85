// Declaration merging changes the types of a whole program, so this one is compiled alone.
import RouteManager, { type CallArgs, Tap } from 'one-track';
import createClient from 'one-track-client';
import { Get } from 'one-track-decorators';

declare module 'one-track' {
  interface TypeOptions {
    closedMeta: true;
  }
  interface RouteMeta {
    role?: 'admin';
    allows?: (user: { id: number }) => boolean;
  }
  interface Context {
    rawBody?: string;
    transport?: { send(): void };
  }
}

const ok = () => 'ok';
const router = new RouteManager<CallArgs>()
  .use(Tap((_params, _headers, _body, ctx) => ctx.route?.meta.role?.length))
  .GET('/own', (_params, _headers, _body, ctx) => [ctx.rawBody?.trim(), ctx.transport?.send()])
  .GET('/a', ok, { role: 'admin', allows: (user) => user.id > 0 })
  .GET('b', '/b', ok, { summary: 'B', tags: ['b'], tool: { name: 'b' }, bodyLimit: 1 })
  .GET('/c', ok, [{ upper: (text: string) => text }, 'upper'], {});
(await createClient(router).GET('/a')).toUpperCase();

// @ts-expect-error the name is misspelt
router.GET('/', ok, { rol: 'admin' });
// @ts-expect-error also beside one that is right
router.on('GET', '/', ok, { role: 'admin', sumary: 'x' });
// @ts-expect-error it is a boolean or an object
router.GET('/', ok, { tool: 'yes' });
// @ts-expect-error they are strings
router.GET('/', ok, { tags: 5 });
// @ts-expect-error a scope's meta is checked too
router.scope('/', ok, { rol: 'admin' });
// @ts-expect-error and a record's
router.register({ path: '/', handler: ok, meta: { rol: 'admin' } });
// @ts-expect-error and a decorator's
Get('/', { rol: 'admin' });
// @ts-expect-error and what a guard reads
router.routes.map(({ meta }) => meta.rol);
