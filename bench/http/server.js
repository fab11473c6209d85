import Koa from 'koa';
import { serveRounds } from '../support/contenders.js';
import { TABLES } from '../support/tables.js';

const answer = () => ({ id: 1_296_269, name: 'example', private: false });

const MIDDLEWARE = {
  'bare Koa': async () => (ctx) => {
    ctx.body = answer();
  },

  async 'one-track'() {
    const { RouteManager } = await import('one-track');
    const { RouteMiddleware } = await import('one-track-koa');
    const router = new RouteManager();
    for (const { method, path } of TABLES.github) router.on(method, path, answer);
    return RouteMiddleware(router);
  },

  async '@koa/router'() {
    const { default: Router } = await import('@koa/router');
    const router = new Router();
    const handler = await MIDDLEWARE['bare Koa']();
    for (const { method, path } of TABLES.github) router.register(path, [method], handler);
    return router.routes();
  },
};

const server = new Koa().use(await MIDDLEWARE[process.argv[2]]()).listen(0, '127.0.0.1', () => {
  serveRounds(() => process.cpuUsage(), {
    port: server.address().port,
    body: JSON.stringify(answer()),
  });
});
