// What the queues of one-track share. This is not public API: it may change in any release.

export * from './format/headers.js';
export * from './format/message.js';
export * from './format/request.js';
export * from './options.js';
export * from './producer.js';
export * from './queue.js';
export type * from './store.js';
export type * from './types.js';
export * from './worker/execution.js';
export * from './worker/feed.js';
export * from './worker/run.js';
export * from './worker/runner.js';
export * from './worker/service.js';
export * from './worker/turns.js';
export * from './worker/worker.js';
