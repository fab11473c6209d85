export type { Smartdoc } from './api/smartdoc.js';
export { type ExplorerOptions, explorer } from './explorer.js';
export { type ManualOptions, manual } from './manual.js';
