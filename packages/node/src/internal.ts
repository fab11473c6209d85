// What one-track-cli needs. This is not public API: it may change in any release.

export { listenBehind } from './listen.js';
