// For the command line, which takes a module's default export.
export { shaped as default } from './routes.js';
