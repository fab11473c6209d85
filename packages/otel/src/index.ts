export { traceHeaders } from './propagation.js';
export { tracing, tracing as default } from './tracing.js';
