import { readFileSync } from 'node:fs';
import { METHODS } from 'node:http';

const SMALL = `GET /
GET /status
POST /login
GET /users
POST /users
GET /users/:id
PUT /users/:id
GET /users/:id/avatar
GET /orders/:order/items
GET /orders/:order/items/:item
DELETE /orders/:order/items/:item
GET /settings/notifications/email/digest`;

const parse = (text) =>
  text
    .trim()
    .split(/\r?\n/)
    .map((line) => {
      const [method, path] = line.split(' ');
      // Node's HTTP server hands out these very strings.
      return { method: METHODS.find((known) => known === method), path };
    });

const github = parse(readFileSync(new URL('../data/github-routes.txt', import.meta.url), 'utf8'));
const versions = Array.from({ length: 10 }, (_, version) => `/v${version}`);

/** The route tables, each a list of `{ method, path }`. */
export const TABLES = {
  small: parse(SMALL),
  github,
  large: versions.flatMap((prefix) =>
    github.map(({ method, path }) => ({ method, path: prefix + (path === '/' ? '' : path) })),
  ),
};

let state = 1;

/** The same numbers in every process, so that all contenders get the same calls. */
function random(below) {
  state = (state * 48_271) % 2_147_483_647;
  return state % below;
}

/** A call for route number `id`, with values that no earlier call had, and the params it must give. */
export function callFor(table, id) {
  const params = {};
  const path = table[id].path.replace(/:(\w+)/g, (_, name) => {
    params[name] = `x${random(2 ** 31).toString(36)}`;
    return params[name];
  });
  return { method: table[id].method, path, params };
}

/** Fresh calls to a random mix of all the routes, as two lists that are cheap to walk. */
export function shuffledCalls(table, count) {
  const calls = Array.from({ length: count }, () => callFor(table, random(table.length)));
  const buffers = calls.map(({ path }) => Buffer.from(path));
  // As a server gets them: just made, flat, never hashed and not interned.
  return {
    methods: calls.map(({ method }) => method),
    paths: buffers.map((bytes) => bytes.toString('latin1')),
  };
}
