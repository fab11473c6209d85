import Koa3 from 'koa';
import bodyParser from 'koa-bodyparser';
import Koa2 from 'koa2';
import RouteMiddleware from 'one-track-koa';
import { conformance } from './suite.js';
import { overHttp } from './wire.js';

/** koa-bodyparser reads no bytes, so an app that wants them brings something like this. */
async function readBytes(ctx, next) {
  if (ctx.is('application/octet-stream')) ctx.request.body = Buffer.concat(await ctx.req.toArray());
  await next();
}

const serveWith =
  (Koa) =>
  ({ router, onError }) => {
    const app = new Koa()
      .on('error', onError)
      .use(readBytes)
      .use(bodyParser({ enableTypes: ['json', 'text'], strict: false }))
      .use(RouteMiddleware(router));
    return overHttp(app.callback());
  };

conformance('Koa 3', serveWith(Koa3), ['koa', 'http']);
conformance('Koa 2', serveWith(Koa2), ['koa', 'http']);
