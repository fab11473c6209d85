// The inferred type of a generic function that builds routes is written in terms of these. With
// `declaration: true`, TypeScript must be able to import each by name, from `one-track/internal`.
export type { ErrorBody } from '../compose/settings.js';
export type * from './flow.js';
export type * from './json.js';
export type * from './responses.js';
export type { Served } from './route.js';
export type * from './send.js';
export type * from './state.js';
export type * from './steps.js';
export type * from './table.js';
export type * from './use.js';
export type * from './utilities.js';
export type * from './verbs.js';
