export { type ApiDoc, loadDocument, type OpenAPIDocument } from './document/load.js';
