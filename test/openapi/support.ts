import Koa from 'koa';
import bodyParser from 'koa-bodyparser';
import { respond } from 'one-track';
import RouteMiddleware from 'one-track-koa';
import { fromOpenAPI } from 'one-track-openapi';
import { listen, send } from '../support/http.js';
import { json, taking, v30 } from './documents.js';

export const JSON_TYPE = { 'content-type': 'application/json' };

/** A handler that answers with what it was given. */
export const echo = (params, headers, body, { query, state }) => ({
  params,
  headers,
  body,
  query,
  state,
});

/** A router in which every operation has the same handler. */
export function routerOf(apiDoc, options?, handler = echo) {
  const keys = Object.entries(apiDoc.paths).flatMap(([path, item]) =>
    Object.keys(item).flatMap((method) => (method === 'parameters' ? [] : `${method} ${path}`)),
  );
  const handlers = Object.fromEntries(keys.map((key) => [key, handler]));
  return fromOpenAPI({ apiDoc, handlers, ...options });
}

/** Gives `call('GET /path', { headers, body })`, whose answer lists the `errors` behind a 5xx. */
export function callerOf(router) {
  return async (line, more?) => {
    const [method, path] = line.split(' ');
    const errors = [];
    const answer = await respond(
      router,
      { method, path, ...more },
      { onError: (error) => errors.push(error) },
    );
    return { ...answer, errors };
  };
}

export const serve = async (...args) => callerOf(await routerOf(...args));

/** The problems of a refusal, one a line. */
export const problems = ({ body }) =>
  (body?.details ?? []).map((problem) => `${problem.in}${problem.path} ${problem.message}`);

/** Gives a function from a JSON body to its problems under a schema. */
export async function bodyProblems(schema, schemas = {}, version = v30, options?) {
  const paths = taking({ required: true, ...json(schema) });
  const call = await serve(version(paths, { components: { schemas } }), options, () => 'ok');
  return async (body) => {
    const answer = await call('POST /x', { headers: JSON_TYPE, body });
    if (answer.errors.length) throw answer.errors[0];
    return problems(answer);
  };
}

/** Serves a router from Koa with its body parser, and gives `request(path, options)`. */
export async function onKoa(router, parserOptions?, errors = []) {
  const app = new Koa().use(bodyParser(parserOptions)).use(RouteMiddleware(router));
  app.on('error', (error) => errors.push(error));
  const origin = await listen(app.callback());
  return (path, options?) => send(origin, path, options);
}
