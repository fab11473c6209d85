// Shared with one-track-cli, one-track-docs and one-track-mcp. This entry is not public API.

export type { Problem as InputIssue } from 'one-track-validate/internal';
export * from 'one-track-validate/internal';
export { freeName } from './document/names.js';
export { parseJson } from './document/read.js';
export { mapSchemas } from './input/definitions.js';
export type { InputField } from './input/fields.js';
export { type RouteInput, routeInput, routeOutput } from './input/route-input.js';
export { toPathValue, toQueryPairs } from './input/serialise.js';
export { cached } from './lazy.js';
export { BARE_HOST } from './upgrade/path-template.js';
export { upgradeSchema } from './upgrade/schema.js';
