import Koa3 from 'koa';
import bodyParser from 'koa-bodyparser';
import Koa2 from 'koa2';
import RouteMiddleware from 'one-track-koa';
import { conformance } from './suite.js';
import { overHttp } from './wire.js';

for (const [name, Koa] of [
  ['Koa 3', Koa3],
  ['Koa 2', Koa2],
]) {
  const serveWith =
    (middlewareFor) =>
    ({ router, onError }) => {
      const app = new Koa().on('error', onError);
      for (const middleware of middlewareFor(router)) app.use(middleware);
      return overHttp(app.callback());
    };
  conformance(
    `${name} with readBody`,
    serveWith((router) => [RouteMiddleware(router, { readBody: true })]),
    ['http1', 'middleware'],
  );
  conformance(
    `${name} with koa-bodyparser`,
    serveWith((router) => [bodyParser(), RouteMiddleware(router)]),
    ['bodyparser', 'http1', 'middleware'],
  );
}
