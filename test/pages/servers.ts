import { request } from 'node:http';
import { join } from 'node:path';
import Koa from 'koa';
import bodyParser from 'koa-bodyparser';
import RouteMiddleware from 'one-track-koa';
import { listen } from '../support/http.js';
import { ROOT } from '../support/processes.js';

/** The path of a file in samples/. */
export const sample = (name) => join(ROOT, 'test/pages/samples', name);

/** The folder of the pet store's document. */
export const PETSTORE = join(ROOT, 'examples/petstore/api');

/** Serves Koa middleware under `script-src 'self'`, and gives the origin. */
export function serveKoa(...middleware) {
  const app = new Koa().use(bodyParser()).use((ctx, next) => {
    ctx.set('content-security-policy', "script-src 'self'");
    return next();
  });
  for (const each of middleware) app.use(each);
  return listen(app.callback());
}

/** Serves a router in the same way. */
export function serve(router) {
  return serveKoa(RouteMiddleware(router));
}

/** Passes on what lies under `prefix`, without it and without telling. Gives its own origin. */
export function stripping(prefix, target) {
  return listen((incoming, outgoing) => {
    const { url, method, headers } = incoming;
    const rest = url.slice(prefix.length);
    if (!url.startsWith(prefix) || !/^([/?]|$)/.test(rest)) return outgoing.writeHead(404).end();
    const onward = request(target, { path: rest.replace(/^\/?/, '/'), method, headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(onward.on('error', () => outgoing.destroy()));
  });
}
