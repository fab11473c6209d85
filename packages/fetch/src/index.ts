export type { FetchContext, FetchOptions } from './options.js';
export { toFetch, toFetch as default } from './to-fetch.js';
