import { naming } from 'one-track/internal';
import type { Json } from 'one-track-validate/internal';
import { isExtension, isObject, keysOf, mapValues, own, pick } from 'one-track-validate/internal';
import { isRef } from '../document/place.js';
import { lazy } from '../lazy.js';
import { Components } from './components.js';
import { checkDocument, checkOperation, checkParameter } from './mistakes.js';
import { namesIn, servedTemplate } from './path-template.js';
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

/** A bundled document of any version, read as OpenAPI 3.1. The work is done as it is asked for. */
export class Contract {
  readonly components: Components;
  readonly operations: Operation[];
  /** The document without its paths: see `Origin`. */
  readonly frame = lazy(() => this.#frame());
  readonly #document: Json;
  readonly #defaultResponses: Json;
  readonly #targets = new Map<string, Json>();

  constructor(document: Json, defaultResponses: Json = {}) {
    checkDocument(document);
    this.#document = document;
    this.#defaultResponses = defaultResponses;
    this.components = new Components(document);
    naming('defaultResponses', () => this.#upgrade('/', { responses: defaultResponses }, []));
    this.operations = Object.entries<Json>(document.paths ?? {}).flatMap(([path, item]) =>
      isExtension(path) ? [] : this.#operationsOf(path, item ?? {}),
    );
  }

  #operationsOf(path: string, pathItem: Json): Operation[] {
    if (!path.startsWith('/')) throw new Error(`The path "${path}" must begin with a slash`);
    const template = servedTemplate(path);
    const usual = Object.keys(pathItem).filter(
      (key) => !isExtension(key) && !PATH_FIELDS.test(key),
    );
    const unknown = usual.find((key) => !METHODS.test(key));
    if (unknown !== undefined) {
      throw new Error(`${path} has the field "${unknown}", which is not a method in lower case`);
    }
    const entries = [
      ...usual.map((key) => [key, pathItem[key]]),
      ...Object.entries(pathItem.additionalOperations ?? {}),
    ];
    return entries.map(([key, written]) => {
      const method = key.toLowerCase();
      const label = `${key.toUpperCase()} ${path}`;
      return naming(label, () => {
        // To the router this name means every method.
        if (method === 'all') throw new Error('ALL cannot be the name of a method');
        checkOperation(written, 'swagger' in this.#document);
        const security = written.security ?? this.#document.security ?? [];
        if (!Array.isArray(security) || !security.every(isObject)) {
          throw new Error('The field security must be a list of objects, such as [{ key: [] }]');
        }
        const parameters = this.#parametersOf(pathItem, written);
        const { summary, description } = pathItem;
        const upgraded = lazy(() =>
          this.#upgrade(path, { summary, description, ...written, security }, parameters),
        );
        return { method, path, template, label, written, pathItem, security, upgraded };
      });
    });
  }

  /** The parameters of the path and of the operation, which wins. */
  #parametersOf(...owners: Json[]): Json[] {
    const byName = new Map<string, Json>();
    for (const { parameters } of owners) {
      if (!Array.isArray(parameters ?? [])) throw new Error('The field parameters must be a list');
      for (const parameter of parameters ?? []) {
        const written = this.#written(parameter) ?? {};
        checkParameter(written, 'swagger' in this.#document);
        const { name, in: location } = written;
        const key = location === 'body' ? '' : location === 'header' ? name.toLowerCase() : name;
        byName.set(`${location} ${key}`, parameter);
      }
    }
    return [...byName.values()];
  }

  /** Follows references in the document as it was written. */
  #written(node: Json): Json {
    if (!isRef(node)) return node;
    const target =
      this.#targets.get(node.$ref) ?? keysOf(node.$ref.slice(1)).reduce(own, this.#document);
    if (!target) throw new Error(`The $ref "${node.$ref}" names no component of the document`);
    this.#targets.set(node.$ref, target);
    return this.#written(target);
  }

  #upgrade(path: string, { servers, ...written }: Json, declared: Json[]): Json {
    const parameters = this.#agreeingWith(path, declared);
    const responses = toResponses(this.#defaultResponses, written.responses);
    let operation: Json = { ...written, parameters, responses };
    if (this.#document.swagger) {
      // What these become depends on the operation's media types, so they cannot stay components.
      operation.parameters = parameters.map((parameter) => this.#written(parameter));
      operation.responses = mapValues(responses, (response) => this.#written(response));
      operation = fromSwaggerOperation(operation, this.#document);
    }
    operation.security = written.security?.map((entry: Json) => this.#renameSchemes(entry));
    const isEmpty = (key: string): boolean =>
      /^(parameters|responses|security)$/.test(key) && Object.keys(operation[key]).length === 0;
    const filled = pick(operation, (key) => !isEmpty(key));
    return this.components.upgrade(filled, 'object');
  }

  /** Exactly one required path parameter for each name in the served template. */
  #agreeingWith(path: string, declared: Json[]): Json[] {
    const originals = namesIn(path);
    const served = namesIn(servedTemplate(path));
    const query = [...new URLSearchParams(/\?([^#]*)/.exec(path)?.[1])];
    const missing = new Set(served);
    const kept = declared.flatMap((parameter) => {
      const written = this.#written(parameter);
      if (written.in !== 'path') return [parameter];
      // In `/search?q={term}`, what is called a path parameter is sent in the query.
      const inQuery = query.filter(([, value]) => value === `{${written.name}}`);
      const inPath = served.filter((_name, index) => originals[index] === written.name);
      for (const name of inPath) missing.delete(name);
      return [
        ...inQuery.map(([name]) => ({ ...written, name, in: 'query' })),
        ...inPath.map((name) =>
          name === written.name && written.required === true
            ? parameter
            : { ...written, name, required: true },
        ),
      ];
    });
    const schema = { type: 'string' };
    return [...kept, ...[...missing].map((name) => ({ name, in: 'path', required: true, schema }))];
  }

  #renameSchemes(requirement: Json): Json {
    const schemes = this.components.in('securitySchemes');
    return Object.fromEntries(
      Object.entries(requirement).map(([key, scopes]) => [
        schemes.find(({ writtenName }) => writtenName === key)?.name ?? key,
        scopes ?? [],
      ]),
    );
  }

  #frame(): Json {
    const fields = pick(this.#document, (key) => TOP_FIELDS.test(key) || isExtension(key));
    const upgraded = this.components.upgrade(fields, 'object');
    const info = { title: 'API', version: '0', ...upgraded.info };
    const openapi = this.#document.openapi?.startsWith('3.2') ? '3.2.0' : '3.1.0';
    return { openapi, ...upgraded, info, components: this.components.all() };
  }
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
