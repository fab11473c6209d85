// What the one-track packages share. This is not public API: it may change in any release.

export { HOP_BY_HOP } from './base/headers.js';
export * from './base/options.js';
export { isRouteError } from './base/route-error.js';
export { isSecurity } from './base/security.js';
export { discard, isStream, openSource, type Source } from './base/streams.js';
export {
  describeValue,
  isPlainObject,
  isRecord,
  isThenable,
  naming,
  toError,
} from './base/values.js';
export { endsWithin } from './base/wait.js';
export { warnOnce } from './base/warn.js';
export type { AppRun } from './http/app.js';
export type * from './http/app-types.js';
export { HttpExchange, type HttpOptions, type HttpServer } from './http/http-exchange.js';
export type * from './http/message.js';
export { basePathOf, NodeExchange, nodeSettings } from './http/node-exchange.js';
export { toWebResponse, webSettings } from './http/web.js';
export type { Endpoint } from './router/compose/endpoint.js';
export * from './router/is-router.js';
export { isSpecialPattern } from './router/paths/capture.js';
export { wrapStep } from './router/pipeline/prepare.js';
export type { Rest } from './router/pipeline/run.js';
export { isReachable } from './router/pipeline/steps.js';
export { servingOf } from './router/serving.js';
export type * from './router/types/helpers.js';
export type { Ending } from './router/types/route.js';
export * from './serve/body/parse.js';
export { decodeFile, type Encoding, markedEncoding } from './serve/body/text.js';
export { RequestContext } from './serve/context.js';
export { report } from './serve/report.js';
export { CALLER } from './serve/respond.js';
export { describeError, errorsOf } from './serve/response/error-answer.js';
export { chunksOf, readPayload } from './serve/streams/chunks.js';
export { isEventStream } from './serve/streams/first-chunk.js';
export { type BodyState, type Transport, transportOf } from './serve/transport.js';
