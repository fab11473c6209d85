import { expectTypeOf } from 'vitest';
import { type AnyRouteManager, type App, type Context, defineApp, RouteManager } from '../index.js';

const router = new RouteManager().GET('/users/:id', ({ id }) => ({ id }));
declare const queue: {
  close(): Promise<void>;
  work(
    router: AnyRouteManager,
    options?: { concurrency?: number; onDeadLetter?: (letter: { sequence: number }) => unknown },
  ): Promise<{ closed: Promise<void>; stop(): Promise<void> }>;
};
declare const isProduction: boolean;

const app = defineApp(async ({ onStop, signal }) => {
  onStop(() => signal.aborted);
  return {
    router,
    http: {
      cors: { origin: (origin) => origin.endsWith('.example') },
      docs: isProduction ? false : { server: '/' },
      log: (entry) => expectTypeOf(entry.duration).toEqualTypeOf<number>(),
    },
    jobs: { queue, concurrency: 5 },
    mcp: { include: (route) => route.method === 'GET' },
    onError: (_error, ctx) => expectTypeOf(ctx).toEqualTypeOf<Context>(),
  };
});
const started = await app.start();
expectTypeOf(started.router).toEqualTypeOf<typeof router>();
expectTypeOf(started.jobs.queue).toEqualTypeOf<typeof queue>();
expectTypeOf(app).toExtend<App>();

defineApp(() => ({ router, http: { docs: false, log: false } }));
defineApp(() => ({ router, jobs: isProduction ? { queue, concurrency: 1 } : undefined }));
defineApp(() => (isProduction ? { router, jobs: { queue, concurrency: 1 } } : { router }));
defineApp(() => ({ router, ...(isProduction && { http: { port: 80 } }) }));
defineApp(async ({ onStop }) => {
  onStop(() => {});
  return {
    router,
    jobs: { queue, onDeadLetter: (letter) => letter.sequence },
  };
});

// @ts-expect-error The router is missing.
defineApp(() => ({ http: {} }));
// @ts-expect-error A misspelt section.
defineApp(async () => ({ router, htpp: {} }));
// @ts-expect-error A misspelt option beside a right one.
defineApp(async () => ({ router, http: { port: 1, bodylimit: 5 } }));
// @ts-expect-error A misspelt option of CORS.
defineApp(() => ({ router, http: { cors: { origin: '*', credential: true } } }));
// @ts-expect-error A misspelt option of the manual.
defineApp(() => ({ router, http: { docs: { server: '/', docsdir: 'docs' } } }));
// @ts-expect-error A misspelt option of the queue's work.
defineApp(() => ({ router, jobs: { queue, concurency: 5 } }));
// @ts-expect-error An option of the wrong type.
defineApp(() => ({ router, jobs: { queue, concurrency: '5' } }));
// @ts-expect-error A misspelt option of MCP.
defineApp(({ signal }) => ({ router, mcp: { name: `${signal}`, verison: '1' } }));
// @ts-expect-error A misspelt option beside a callback that needs its context.
defineApp(() => ({ router, onError: (error) => error, onEror: 1 }));
// @ts-expect-error A misspelt option that is not always there.
defineApp(() => ({ router, ...(isProduction && { htpp: {} }) }));
