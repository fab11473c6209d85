import Koa from 'koa';
import RouteMiddleware from 'one-track-koa';
import router from './routes.js';

const app = new Koa().use(RouteMiddleware(router));

const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', () => {
  console.log(`Try: curl http://127.0.0.1:${server.address().port}/hello/world`);
});
