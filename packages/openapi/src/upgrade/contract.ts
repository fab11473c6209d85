import { naming } from 'one-track/internal';
import type { Json } from 'one-track-validate/internal';
import { isExtension, isObject, keysOf, mapValues, own, pick } from 'one-track-validate/internal';
import { isRef } from '../document/place.js';
import { cached, lazy } from '../lazy.js';
import { Components } from './components.js';
import { checkDocument, checkOperation, checkParameter } from './mistakes.js';
import { agreeingWith, keyOf, servedTemplate } from './path-template.js';
import { fromSwaggerOperation } from './swagger.js';

const METHODS = /^(get|put|post|delete|options|head|patch|trace|query)$/;
const PATH_FIELDS = /^(summary|description|servers|parameters|additionalOperations)$/;
const TOP_FIELDS = /^(info|tags|externalDocs|webhooks)$/;

/** One method of one path. */
export interface Operation {
  /** In lower case. */
  readonly method: string;
  /** The document's template, without the base path. */
  readonly path: string;
  /** The template that is served, which differs for a path such as `/pets#search`. */
  readonly template: string;
  /** Such as `GET /pets/{id}`. */
  readonly label: string;
  readonly written: Json;
  readonly pathItem: Json;
  /** Its own requirements, or else the document's. */
  readonly security: Json[];
  /** In the form of OpenAPI 3.1, with what it inherits from its path and the document. */
  readonly upgraded: () => Json;
}

/** A document's components and operations. */
export interface Contract {
  readonly components: Components;
  readonly operations: Operation[];
  /** The document without its paths: see `Origin`. */
  readonly frame: () => Json;
}

/** Reads a bundled document of any version as OpenAPI 3.1. The work is done as it is asked for. */
export function readContract(document: Json, defaultResponses: Json = {}): Contract {
  checkDocument(document);
  const components = new Components(document);
  const isSwagger = 'swagger' in document;
  const targets = new Map<string, Json>();

  function toOperation(
    path: string,
    template: string,
    pathItem: Json,
    key: string,
    written: Json,
  ): Operation {
    const method = key.toLowerCase();
    const label = `${key.toUpperCase()} ${path}`;
    return naming(label, (): Operation => {
      // To the router this name means every method.
      if (method === 'all') throw new Error('ALL cannot be the name of a method');
      checkOperation(written, isSwagger);
      const security = written.security ?? document.security ?? [];
      if (!Array.isArray(security) || !security.every(isObject)) {
        throw new Error('The field security must be a list of objects, such as [{ key: [] }]');
      }
      const parameters = parametersOf(pathItem).concat(parametersOf(written));
      const { summary, description } = pathItem;
      const upgraded = lazy(() =>
        upgrade(path, { summary, description, ...written, security }, parameters),
      );
      return { method, path, template, label, written, pathItem, security, upgraded };
    });
  }

  function parametersOf({ parameters }: Json): Json[] {
    const list: unknown = parameters ?? [];
    if (!Array.isArray(list)) throw new Error('The field parameters must be a list');
    for (const parameter of list) checkParameter(follow(parameter) ?? {}, isSwagger);
    return list;
  }

  /** Follows references in the document as it was written. */
  function follow(node: Json): Json {
    if (!isRef(node)) return node;
    const { $ref } = node;
    const target = cached(targets, $ref, () => keysOf($ref.slice(1)).reduce(own, document));
    if (!target) throw new Error(`The $ref "${$ref}" names no component of the document`);
    return follow(target);
  }

  function upgrade(path: string, { servers, ...written }: Json, declared: Json[]): Json {
    // A parameter of the operation comes later than one of its path, and so replaces it.
    const distinct = new Map(declared.map((parameter) => [keyOf(follow(parameter)), parameter]));
    const parameters = agreeingWith(path, [...distinct.values()], follow);
    const responses = toResponses(defaultResponses, written.responses);
    let operation: Json = { ...written, parameters, responses };
    if (document.swagger) {
      // What these become depends on the operation's media types, so they cannot stay components.
      operation.parameters = parameters.map(follow);
      operation.responses = mapValues(responses, follow);
      operation = fromSwaggerOperation(operation, document);
    }
    operation.security = written.security?.map(renameSchemes);
    const isFilled = (key: string): boolean =>
      /^(parameters|responses|security)$/.test(key)
        ? Object.keys(operation[key]).length > 0
        : operation[key] !== null || isExtension(key);
    return components.upgrade(pick(operation, isFilled), 'object');
  }

  function renameSchemes(requirement: Json): Json {
    const schemes = components.in('securitySchemes');
    const nameOf = (key: string): string =>
      schemes.find(({ writtenName }) => writtenName === key)?.name ?? key;
    const entries = Object.entries(requirement);
    return Object.fromEntries(entries.map(([key, scopes]) => [nameOf(key), scopes ?? []]));
  }

  const frame = lazy((): Json => {
    const fields = pick(document, (key) => TOP_FIELDS.test(key) || isExtension(key));
    const upgraded = components.upgrade(fields, 'object');
    const info = { title: 'API', version: '0', ...upgraded.info };
    const openapi = document.openapi?.startsWith('3.2') ? '3.2.0' : '3.1.0';
    return { openapi, ...upgraded, info, components: components.all() };
  });

  naming('defaultResponses', () => upgrade('/', { responses: defaultResponses }, []));
  const operations = Object.entries<Json>(document.paths ?? {}).flatMap(([path, item]) => {
    if (isExtension(path)) return [];
    const template = servedTemplate(path);
    const methods = methodsOf(path, item ?? {});
    return methods.map(([key, written]) => toOperation(path, template, item, key, written));
  });
  return { components, operations, frame };
}

/** The operations of a path item, each under its method. */
function methodsOf(path: string, item: Json): [string, Json][] {
  if (!path.startsWith('/')) throw new Error(`The path "${path}" must begin with a slash`);
  const usual = Object.entries(item).filter(([key]) => !isExtension(key) && !PATH_FIELDS.test(key));
  const unknown = usual.find(([key]) => !METHODS.test(key));
  if (!unknown) return usual.concat(Object.entries(item.additionalOperations ?? {}));
  throw new Error(`${path} has the field "${unknown[0]}", which is not a method in lower case`);
}

/** The response that an operation declares for a status: exactly, by its range, or as the default. */
export function responseFor({ responses = {} }: Json, status: number): Json | undefined {
  return responses[status] ?? responses[`${Math.floor(status / 100)}XX`] ?? responses.default;
}

/** Responses by status, of which the later win, with `2xx` as `2XX` and always a description. */
function toResponses(...sets: (Json | undefined)[]): Json {
  const entries = sets.flatMap((responses) => Object.entries(responses ?? {}));
  return Object.fromEntries(
    entries.map(([status, response]) => [
      status.replace(/^(\d)xx$/, '$1XX'),
      isExtension(status) || isRef(response) ? response : { description: '', ...response },
    ]),
  );
}
