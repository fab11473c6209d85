// What the queues of one-track share. This is not public API: it may change in any release.

export type * from './store.js';
export type * from './types.js';
