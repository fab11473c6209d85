// All that needs Ajv, which is slow to import. `validationSteps` imports it on first use.
export { createCompiler } from './compiler.js';
export { compileAll } from './eager.js';
export { guardFormats } from './formats.js';
export { requestCheck } from './request.js';
export { responseCheck } from './response.js';
