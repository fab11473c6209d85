const Koa = require('koa');
const { RouteManager } = require('one-track');
const { RouteMiddleware } = require('one-track-koa');

for (const name of process.argv.slice(2)) require(name);

const router = new RouteManager().GET('/hello/:place', ({ place }) => `hello, ${place}`);

const server = new Koa().use(RouteMiddleware(router)).listen(0, '127.0.0.1', async () => {
  console.log(await router.find('GET', '/hello/core'));
  console.log(await (await fetch(`http://127.0.0.1:${server.address().port}/hello/koa`)).text());
  server.close();
});
