import RouteManager from 'one-track';
import { expect, test } from 'vitest';
import { nearestRoutes } from './unmatched.js';

const step = () => {};
const router = new RouteManager()
  .GET('/users/:id', step)
  .DELETE('/users/:id', step)
  .GET('/reports{/:year}/total', step)
  .GET('/files/*rest', step)
  .GET('/health', step);

test.each([
  ['GET /usres/7', ['GET /users/:id', 'DELETE /users/:id']],
  ['DELETE /user/7?a=1', ['DELETE /users/:id', 'GET /users/:id']],
  ['PUT /users/7', ['GET /users/:id', 'DELETE /users/:id']],
  ['GET /users', ['GET /users/:id', 'DELETE /users/:id']],
  ['GET HEALTH', ['GET /health']],
  ['GET /report/total', ['GET /reports{/:year}/total']],
  ['GET /report/2024/total', ['GET /reports{/:year}/total']],
  ['GET /file/a/b/c/d.txt', ['GET /files/*rest']],
  ['GET /something-else', []],
])('%s', (call, expected) => {
  const near = nearestRoutes(router, ...call.split(' '));
  expect(near.map(({ method, path }) => `${method} ${path}`)).toEqual(expected);
});
