// Through that entry, so that the compiler finds it when it must name the types inside these.
export type { Problem, ValidateStep } from './internal.js';
export type { Schema, ValidateConfig, ValidateOptions } from './types.js';
export { validate, validate as default } from './validate.js';
export { withJsonSchema } from './with-json-schema.js';
