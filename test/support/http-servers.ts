import { getRequestListener } from '@hono/node-server';
import express from 'express';
import Koa3 from 'koa';
import Koa2 from 'koa2';
import toFetch from 'one-track-fetch';
import RouteMiddleware from 'one-track-koa';
import toNode from 'one-track-node';

const onKoa =
  (Koa) =>
  (router, { onError = console.error, ...options } = {}) =>
    new Koa()
      .on('error', onError)
      .use(RouteMiddleware(router, { readBody: true, ...options }))
      .callback();

/** For each way to serve a router over HTTP, `(router, options)` gives the request listener. */
export const HTTP_SERVERS = {
  Node: toNode,
  Express: (router, options?) => express().use(toNode(router, options)),
  Fetch: (router, options?) =>
    getRequestListener(toFetch(router, options), { overrideGlobalObjects: false }),
  'Koa 3': onKoa(Koa3),
  'Koa 2': onKoa(Koa2),
};
