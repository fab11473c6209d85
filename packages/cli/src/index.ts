export { run, run as default } from './run.js';
