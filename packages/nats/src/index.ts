export { type DeadLetter, type JobContext, jobsAdmin, type Service } from 'one-track-jobs';
export { type ServeOptions, serve } from './calls/serve.js';
export { type Client, type ClientOptions, client } from './client.js';
export { type WorkOptions, work } from './jobs/work.js';
export type { StorageOptions } from './options.js';
export { type NatsQueue, natsQueue } from './queue.js';
