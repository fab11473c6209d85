export type { NodeContext } from './context.js';
export { type Listening, type ListenOptions, listen } from './listen.js';
export { type NodeOptions, toNode, toNode as default } from './to-node.js';
