import Koa from 'koa';
import RouteManager, { Send } from 'one-track';
import RouteMiddleware from 'one-track-koa';
import publicRoutes from '../hello/routes.js';

const TOKEN = 'Bearer open-sesame';

// The check as a plain handler: it reads the call, and hands its arguments on.
function authenticate(params, headers, ...rest) {
  if (headers.authorization !== TOKEN) throw { code: 401, message: 'A valid token is needed' };
  return [params, headers, ...rest];
}

// The same check as a business function. Only the translator knows that a token is a header.
function check(token, name) {
  if (token !== TOKEN) throw { code: 401, message: 'A valid token is needed' };
  return name;
}
const credentials = (params, headers) => [headers.authorization, params.name];

const reveal = (name) => `${name} is safe with us`;

// A clone: it has the public routes too, and they do not get these.
const router = new RouteManager(publicRoutes)
  .GET('/plain/:name', authenticate, (params) => reveal(params.name))
  .GET('/sent/:name', Send(credentials).to(check), reveal);

const app = new Koa().use(RouteMiddleware(router));

const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', () => {
  const url = `http://127.0.0.1:${server.address().port}/sent/gold`;
  console.log(`Try: curl -H 'authorization: ${TOKEN}' ${url}`);
});
