import Koa from 'koa';
import bodyParser from 'koa-bodyparser';
import RouteMiddleware from 'one-track-koa';
import router from './routes.js';

const app = new Koa();
app.use(bodyParser());
app.use(RouteMiddleware(router));

const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', () => {
  console.log(`Listening on http://127.0.0.1:${server.address().port}`);
});
