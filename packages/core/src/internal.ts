// What the one-track packages share. This is not public API: it may change in any release.

export { describeError, reportBrokenStream } from './answers/error-answer.js';
export { adoptErrors, errorsOf } from './answers/error-format.js';
export {
  allowHeader,
  explainUnmatched,
  type Unmatched,
  unmatchedAnswer,
} from './answers/miss-answer.js';
export { disconnectReason, report } from './answers/report.js';
export { isResponse } from './answers/web-response.js';
export * from './body/limit.js';
export * from './body/parse.js';
export { decodeFile, type Encoding, markedEncoding } from './body/text.js';
export type { Endpoint } from './compose/endpoint.js';
export { isHeaderName, toHeadersInit } from './headers.js';
export { basePathOf } from './http/base-path.js';
export * from './http/cors.js';
export * from './http/disconnect.js';
export * from './http/error-headers.js';
export type * from './http/message.js';
export { readNodeBody } from './http/read-body.js';
export * from './http/serve.js';
export { uploadsOf, withUploads } from './http/uploads.js';
export * from './options.js';
export { isSpecialPattern } from './paths/special-case.js';
export { wrapStep } from './pipeline/prepare.js';
export { RequestContext } from './request/context.js';
export { LazySignal } from './request/lazy-signal.js';
export * from './request/nested-fields.js';
export { runMatch } from './request/run-match.js';
export * from './request/transport.js';
export { isRouteError } from './route-error.js';
export { isSecurity } from './security.js';
export { isEventStream, whenReadable } from './streams/first-chunk.js';
export { chunksOf, readPayload } from './streams/read-payload.js';
export { discard, isStream, openSource, type Source, toBytes } from './streams/source.js';
export { releaseStreams } from './streams/watch.js';
export type * from './types/helpers.js';
export { describeValue, isPlainObject, isRecord, isThenable, naming } from './values.js';
