import { type AnyStep, RouteError, RouteManager } from 'one-track';
import { pick } from 'one-track-validate/internal';
import { loadDocument } from '../document/load.js';
import { withOrigin } from '../origin.js';
import { readContract } from '../upgrade/contract.js';
import { errorStep } from './errors.js';
import { bindHandlers, controllersOf, namesController } from './handlers.js';
import { checkLoadOptions, type FromOpenAPIOptions } from './options.js';
import { patternError, prefixOf, routable, toPattern } from './paths.js';
import { pluginResults, startPlugins, warnOfFieldsInUse } from './plugins.js';
import { securitySteps } from './security.js';
import { validationSteps } from './validation.js';

const META_FIELDS = /^(operationId|summary|description|tags|deprecated)$/;

/**
 * Creates a router with a route for each operation of a Swagger 2.0 or OpenAPI 3.0, 3.1 or 3.2
 * document. Each request is authenticated and validated before its handler runs.
 *
 * @example
 * ```js
 * import { respond } from 'one-track';
 * import { fromOpenAPI } from 'one-track-openapi';
 *
 * const id = { name: 'id', in: 'path', required: true, schema: { type: 'integer' } };
 * const router = await fromOpenAPI({
 *   apiDoc: { openapi: '3.1.0', paths: { '/books/{id}': { get: { parameters: [id] } } } },
 *   handlers: { 'GET /books/{id}': (params) => params },
 * });
 *
 * (await respond(router, { method: 'GET', path: '/books/7' })).body; // => { id: 7 }
 * (await respond(router, { method: 'GET', path: '/books/seven' })).status; // => 400
 * ```
 */
export async function fromOpenAPI(options: FromOpenAPIOptions): Promise<RouteManager> {
  checkLoadOptions(options);
  const { security, onWarning = (message) => console.warn(`fromOpenAPI: ${message}`) } = options;
  const document = await loadDocument(options.apiDoc);
  const contract = readContract(document, options.defaultResponses);
  const { components, operations } = contract;
  const handlers = bindHandlers(operations, options.handlers);
  const guardsOf = security === false ? () => [] : securitySteps(components, security);
  const plugins = await startPlugins(options.plugins, options.options);
  const folder = options.controllerDir;
  const wrap = (step: unknown): AnyStep => (options.wrap ? options.wrap(step) : (step as AnyStep));
  const router = new RouteManager({ prefix: prefixOf(document, options) });
  const served = routable(operations, onWarning);
  // Swagger 2.0 says that a value must match the schema that its discriminator names.
  const { discriminator = document.swagger && 'strict' } = options;
  const settings = { ...options, discriminator };
  const checksOf = await validationSteps(served, components, settings, onWarning);

  for (const operation of served) {
    const { method, label, template, written } = operation;
    // Thousands of needless waits would slow the load of a large document.
    const controllers = namesController(operation) ? await controllersOf(operation, folder) : [];
    if (controllers.length && handlers.has(operation)) {
      throw new TypeError(`${label} has a handler, but the document binds it to a controller`);
    }
    const unbound = (): never => {
      throw new RouteError(501, `${label} has no handler`);
    };
    const steps = [
      withOrigin(errorStep(operation, components, options.errorHandler), operation, contract),
      ...guardsOf(operation),
      ...checksOf(operation),
      ...(plugins.length ? await pluginResults(plugins, operation) : []).map(wrap),
      ...(controllers.length ? controllers.map(wrap) : (handlers.get(operation) ?? [unbound])),
    ];
    // A field that is left empty in YAML is null.
    const meta = pick(written, (key) => META_FIELDS.test(key) && written[key] !== null);
    const path = toPattern(template);
    try {
      router.register({ method, path, steps, meta });
    } catch (error) {
      const reason = patternError(path);
      if (reason === undefined) throw error;
      onWarning(`${label} has no route, because its path cannot be matched: ${reason}`);
    }
  }
  warnOfFieldsInUse(router, onWarning);
  return router;
}
