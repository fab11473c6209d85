// The routes inside a Koa app of your own, with a guide added to the manual. `npm start` runs this.
import Koa from 'koa';
import bodyParser from 'koa-bodyparser';
import RouteManager from 'one-track';
import { explorer, manual } from 'one-track-docs';
import RouteMiddleware, { fromKoa } from 'one-track-koa';
import { toOpenAPI } from 'one-track-openapi';
import orders from './routes.js';

const document = toOpenAPI(orders, { info: { title: 'Orders', version: '1.0.0' } });
const router = new RouteManager(orders)
  // As a step, so that a malformed body gets the same error response as any other failure.
  .use(fromKoa(bodyParser()))
  .use('/explorer', explorer({ document }))
  .use('/manual', await manual({ spec: document, docsDir: new URL('guides', import.meta.url) }))
  .redirect('/', '/manual', 302);

const app = new Koa().use(RouteMiddleware(router));

const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', () => {
  const origin = `http://127.0.0.1:${server.address().port}`;
  console.log(`Orders    ${origin}/orders
Explorer  ${origin}/explorer
Manual    ${origin}/manual

Try: curl ${origin}/orders -H 'content-type: application/json' -d '{"product":"cake"}'`);
});

server.on('error', (error) => {
  if (error.code !== 'EADDRINUSE') throw error;
  console.error(`Port ${error.port} is in use. Choose another: PORT=${error.port + 1} npm start`);
  process.exitCode = 1;
});

function stop() {
  if (!server.listening) return;
  server.close(() => console.log('Stopped'));
  // Requests under way get a moment to finish; a browser's spare connections never would.
  setTimeout(() => server.closeAllConnections(), 1000).unref();
}
process.on('SIGINT', stop).on('SIGTERM', stop);
