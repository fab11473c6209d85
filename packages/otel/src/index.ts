export { traceHeaders } from './propagation.js';
export { type TracingOptions, tracing, tracing as default } from './tracing.js';
