export { DELETE, GET, HEAD, OPTIONS, PATCH, POST, PUT } from './base/methods.js';
export { Reply } from './base/reply.js';
export { RouteError } from './base/route-error.js';
export type { Security } from './base/security.js';
export { defineApp } from './http/app.js';
export type { App, AppOptions } from './http/app-types.js';
// This loads the types that a user's declaration files may need to name; see types/helpers.ts.
export type {} from './internal.js';
export type { RouteRecord } from './router/compose/records.js';
export type { RouteManagerOptions } from './router/compose/settings.js';
export { Provide, type ProvideOptions } from './router/pipeline/provide.js';
export { Around, Only, Send, Tap } from './router/pipeline/steps.js';
export {
  type AnyRouteManager,
  RouteManager,
  RouteManager as default,
} from './router/route-manager.js';
export type { ParamsOf } from './router/types/params.js';
export type {
  CallArgs,
  Context,
  Match,
  Route,
  RouteMeta,
  TypeOptions,
} from './router/types/route.js';
export type { ProvideStep } from './router/types/state.js';
export type { AnyStep, AroundStep, Next, TapStep } from './router/types/steps.js';
export { type Call, respond } from './serve/respond.js';
export { type Answer, resultAnswer } from './serve/response/answer.js';
export { type AnswerOptions, errorAnswer } from './serve/response/error-answer.js';
export { missAnswer } from './serve/response/miss-answer.js';
export { events, type ServerEvent } from './serve/streams/events.js';
