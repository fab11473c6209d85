export { createClient, createClient as default } from './create-client.js';
export type { Client, ClientOptions, ClientWithJobs, QueueClient, ReceivedEvent } from './types.js';
