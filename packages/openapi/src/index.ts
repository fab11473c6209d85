export { type ApiDoc, loadDocument, type OpenAPIDocument } from './document/load.js';
export { type ToOpenAPIOptions, toOpenAPI } from './export/to-openapi.js';
export { fromOpenAPI } from './routes/from-openapi.js';
export type { FromOpenAPIOptions, SecurityCheck } from './routes/options.js';
export type { Plugin, PluginContext } from './routes/plugins.js';
