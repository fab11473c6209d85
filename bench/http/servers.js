// What the apps of every workload are served by.
import { createServer } from 'node:http';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Imports one of our packages, from the checkout that `--against` names if this is its process. */
export function importOurs(name) {
  const checkout = process.argv[4];
  if (!checkout) return import(name);
  const folder = name.slice('one-track-'.length) || 'core';
  return import(pathToFileURL(resolve(checkout, 'packages', folder, 'dist/index.js')));
}

/** A server for a Fetch handler. */
export async function onFetchServer(fetch) {
  const { createAdaptorServer } = await import('@hono/node-server');
  return createAdaptorServer({ fetch });
}

/** A server for Koa middleware, behind koa-bodyparser. */
export async function onKoa(middleware) {
  const { default: Koa } = await import('koa');
  const { default: bodyParser } = await import('koa-bodyparser');
  return createServer(new Koa().use(bodyParser()).use(middleware).callback());
}

/** The three adapters, each serving the router that `makeRouter` resolves to. */
export const ourServers = (makeRouter) => ({
  'one-track-node': async () =>
    createServer((await importOurs('one-track-node')).toNode(await makeRouter())),
  'one-track-fetch': async () =>
    onFetchServer((await importOurs('one-track-fetch')).toFetch(await makeRouter())),
  'one-track-koa': async () =>
    onKoa((await importOurs('one-track-koa')).RouteMiddleware(await makeRouter())),
});

/** The JSON Schema of an object that needs all of its properties, for Fastify. */
export const object = (properties) => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
});
