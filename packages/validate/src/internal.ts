// Shared with the other packages that read schemas. This entry is not public API.

export * from './fields-of-request.js';
export type * from './inference.js';
export * from './issues.js';
export * from './reader/convert.js';
export * from './reader/json.js';
export * from './reader/json-schema.js';
export * from './reader/nested-fields.js';
export * from './reader/outline.js';
export * from './reader/pointer.js';
export * from './reader/shape.js';
export * from './reader/size.js';
