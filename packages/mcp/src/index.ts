export { mcp, mcp as default } from './http.js';
export type { McpOptions, StdioOptions } from './options.js';
export type { ToolContext } from './server.js';
export { type StdioServer, serveStdio } from './stdio.js';
