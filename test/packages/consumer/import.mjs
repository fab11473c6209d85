import { once } from 'node:events';
import Koa from 'koa';
import RouteManager from 'one-track';
import 'one-track-cli';
import 'one-track-decorators';
import { explorer, manual } from 'one-track-docs';
import toFetch from 'one-track-fetch';
import RouteMiddleware from 'one-track-koa';
import 'one-track-nats';
import { toOpenAPI } from 'one-track-openapi';
import 'one-track-validate';
import router from './routes.mjs';

console.log(await router.find('GET', '/hello/core'));

const server = new Koa().use(RouteMiddleware(router)).listen(0, '127.0.0.1');
await once(server, 'listening');
console.log(await (await fetch(`http://127.0.0.1:${server.address().port}/hello/koa`)).text());
server.close();

// These pages read files that must have been packed.
const document = toOpenAPI(router);
const handle = toFetch(
  new RouteManager(router)
    .use('/a', explorer({ document }))
    .use('/b', await manual({ spec: document })),
);
const answers = await Promise.all(
  ['/a', '/b', '/%'].map((path) => handle(new Request(`http://localhost${path}`))),
);
console.log(answers.map(({ status }) => status).join(' '));
