export { type ServeOptions, serve } from './calls/serve.js';
export { type Client, type ClientOptions, client } from './client.js';
export { jobsAdmin } from './jobs/admin.js';
export type { DeadLetter } from './jobs/dead-letters.js';
export { type WorkOptions, work } from './jobs/work.js';
export type { JobContext } from './jobs/worker.js';
export type { Service } from './service.js';
export type { StorageOptions } from './store/options.js';
