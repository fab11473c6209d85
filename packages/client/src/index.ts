export { createClient, createClient as default } from './create-client.js';
export type { Client, ClientOptions, ClientWithJobs, ReceivedEvent } from './types.js';
