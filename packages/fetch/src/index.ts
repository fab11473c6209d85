export { type FetchContext, type FetchOptions, toFetch, toFetch as default } from './to-fetch.js';
