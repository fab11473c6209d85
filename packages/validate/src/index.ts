export type { ValidateStep } from './inference.js';
export type { Problem } from './issues.js';
export type { Schema, ValidateConfig, ValidateOptions } from './types.js';
export { validate, validate as default } from './validate.js';
