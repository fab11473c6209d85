export { fromKoa } from './compat/from-koa.js';
export { RouteMiddleware, RouteMiddleware as default, resolve } from './middleware.js';
export type { RouteMiddlewareOptions } from './options.js';
