export { type Listening, type ListenOptions, listen } from './listen.js';
export type { NodeContext, NodeOptions } from './options.js';
export { toNode, toNode as default } from './to-node.js';
