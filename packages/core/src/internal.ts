// What the one-track packages share. This is not public API: it may change in any release.
export { describeError, report } from './answers/error-answer.js';
export { discard } from './answers/payload.js';
export { handleRequest } from './answers/respond.js';
export * from './body/parse.js';
export { decodeFile, type Encoding, markedEncoding } from './body/text.js';
export * from './options.js';
export { runMatch } from './request/run-match.js';
export * from './request/transport.js';
export { isSecurity } from './security.js';
export { toBytes } from './streams/chunks.js';
export { describeValue, isPlainObject, isRecord, naming } from './values.js';
