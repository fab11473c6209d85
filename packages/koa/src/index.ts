export type { RouteMiddlewareOptions } from './failure.js';
export { fromKoa } from './from-koa.js';
export { RouteMiddleware, RouteMiddleware as default } from './middleware.js';
export { resolve } from './resolve.js';
