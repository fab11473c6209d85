export { fromKoa } from './compat/from-koa.js';
export { RouteMiddleware, RouteMiddleware as default } from './middleware.js';
export type { RouteMiddlewareOptions } from './options.js';
export { resolve } from './resolve.js';
