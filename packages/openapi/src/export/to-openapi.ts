import type { AnyRouteManager } from 'one-track';
import {
  checkKeys,
  checkOption,
  describeValue,
  errorsOf,
  naming,
  STRING,
  warnOnce,
} from 'one-track/internal';
import { isObject, type Json, pick } from 'one-track-validate/internal';
import type { OpenAPIDocument } from '../document/load.js';
import { numbered } from '../document/names.js';
import { cached } from '../lazy.js';
import { originOf } from '../origin.js';
import { type Redirect, redirectAll } from './component-pool.js';
import { errorResponses } from './error-responses.js';
import { operationAt } from './operation.js';
import { placesOf, withOperation } from './places.js';
import { Schemas } from './schemas.js';

/** The options of `toOpenAPI`. */
export interface ToOpenAPIOptions {
  /** OpenAPI's Info Object. What it leaves out comes from the routes' document, if they have one. */
  info?: { title?: string; version?: string; [field: string]: unknown } | undefined;
  /** OpenAPI's Server Objects. The exported paths already hold every prefix. */
  servers?: readonly { url: string; [field: string]: unknown }[] | undefined;
}

/**
 * Generates an OpenAPI 3.1 document from a router's paths, meta and schemas. The result is plain
 * JSON data that is safe to change. Routes that were loaded from a 3.2 document make it 3.2.
 *
 * @example
 * ```js
 * import RouteManager from 'one-track';
 * import { toOpenAPI } from 'one-track-openapi';
 *
 * const router = new RouteManager().GET('showPet', '/pets/:id', ({ id }) => ({ id }));
 * const document = toOpenAPI(router, { info: { title: 'Shop', version: '1.0.0' } });
 *
 * document.paths['/pets/{id}'].get.operationId; // => 'showPet'
 * ```
 */
export function toOpenAPI(
  router: AnyRouteManager,
  options: ToOpenAPIOptions = {},
): OpenAPIDocument {
  naming('toOpenAPI()', () => checkArguments(router, options));
  const places = placesOf(router.routes).map((place) => ({ place, origin: originOf(place.route) }));
  const gaps = new Map<string, Set<string>>();
  let label = '';
  const schemas = new Schemas((advice) => cached(gaps, advice, () => new Set()).add(label));
  const { pool } = schemas;

  // Documents go first, so that their components keep their names.
  const redirects = new Map<Json, Redirect>();
  let frame: Json = {};
  for (const { origin } of places) {
    if (!origin || redirects.has(origin.document)) continue;
    const { components = {}, ...fields } = origin.document;
    const to = pool.adopt(components);
    redirects.set(origin.document, to);
    frame = mergeFrames(frame, redirectAll(fields, 'object', to));
  }

  const withErrors = errorResponses(schemas, errorsOf(router));
  const paths: Json = {};
  const ids = new Set<string>();
  for (const { place, origin } of places) {
    const { route, path, method } = place;
    label = `${route.method} ${route.path}`;
    const to = origin && redirects.get(origin.document);
    const original = origin && to && redirectAll(origin.operation, 'object', to);
    const operation = naming(`toOpenAPI(): ${label}`, () =>
      operationAt(place, original, schemas, withErrors),
    );
    if (operation.operationId !== undefined) {
      operation.operationId = numbered(operation.operationId, ids);
    }
    paths[path] = withOperation(paths[path], method, operation);
  }
  for (const [advice, labels] of gaps) {
    warnOnce(`toOpenAPI() cannot describe all of ${[...labels].join(', ')}. ${advice}`);
  }

  const { openapi = '3.1.0', info, ...fields } = frame;
  const document = {
    openapi,
    info: { title: 'API', version: '1.0.0', ...info, ...pick(options.info ?? {}) },
    servers: options.servers,
    ...fields,
    paths,
    components: Object.keys(pool.sections).length > 0 ? pool.sections : undefined,
  };
  return JSON.parse(JSON.stringify(document));
}

/** The top-level fields of two documents. The earlier wins, but tags and webhooks add up, and 3.2 wins. */
function mergeFrames(earlier: Json, later: Json): Json {
  const merged = { ...later, ...earlier };
  if (later.openapi === '3.2.0') merged.openapi = later.openapi;
  if (earlier.tags && later.tags) {
    const names = new Set(earlier.tags.map((tag: Json) => tag.name));
    merged.tags = [...earlier.tags, ...later.tags.filter((tag: Json) => !names.has(tag.name))];
  }
  if (earlier.webhooks) merged.webhooks = { ...later.webhooks, ...earlier.webhooks };
  return merged;
}

function checkArguments(router: AnyRouteManager, options: unknown): void {
  if (!Array.isArray(router?.routes)) {
    throw new TypeError(
      `Give a RouteManager (await one that is loading), not ${describeValue(router)}`,
    );
  }
  if (!isObject(options)) throw new TypeError(`The options must be an object`);
  checkKeys(options, ['info', 'servers'], 'option');
  const { info = {}, servers = [] } = options;
  if (!isObject(info)) throw new TypeError(`info must be an object, not ${describeValue(info)}`);
  for (const field of ['title', 'version']) checkOption(`info.${field}`, info[field], STRING);
  if (!Array.isArray(servers) || !servers.every((server) => typeof server?.url === 'string')) {
    throw new TypeError("servers must be a list of objects with a url, such as [{ url: '/api' }]");
  }
}
