import { BARE_HOST, cached, isExtension } from 'one-track-openapi/internal';
import { actionId, uniqueNames } from '../names.js';
import { asArray, asData, asString, type Data } from './data.js';
import { readMessages } from './messages.js';
import type { Action, Api, Credential, Module } from './model.js';
import { encode } from './request.js';
import { Schemas } from './schemas.js';

const METHODS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'trace', 'query'];

/** Whether a value says that it is a Swagger or OpenAPI document. */
export function isOpenAPI(value: unknown): boolean {
  const { openapi, swagger } = asData(value);
  return asString(openapi ?? swagger) !== '';
}

/** The title and version of a document. */
export function identityOf({ info }: Data): Pick<Api, 'title' | 'version'> {
  const { title, version } = asData(info);
  return { title: asString(title) || 'API', version: asString(version) };
}

/** Reads a bundled Swagger 2.0 or OpenAPI 3 document. Each tag becomes a module. */
export function readOpenAPI(document: Data): Api {
  const schemas = new Schemas(document);
  const modules = new Map<string, Module>();
  const moduleOf = (id: string, tag: Data = {}): Module =>
    cached(modules, id, () => ({ id, title: id, description: describe(tag), actions: [] }));
  for (const tag of asArray(document.tags).map(asData)) moduleOf(asString(tag.name), tag);

  const unique = uniqueNames();
  const prefix = sharedPrefix(Object.keys(asData(document.paths)).filter((key) => key[0] === '/'));
  for (const { method, path, item, operation, webhook } of operationsOf(document, schemas)) {
    const route = { method: method.toUpperCase(), path };
    const tags = new Set(asArray(operation.tags).map(asString).filter(Boolean));
    const [firstTag = 'default'] = tags;
    const explorerId = asString(operation.operationId) || method + path.replace(/\W/g, '_');
    const summary = asString(operation.summary ?? item.summary ?? operation.operationId);
    const action: Action = {
      ...route,
      id: unique(asString(operation.operationId) || actionId(route)),
      title: summary || `${route.method} ${path}`,
      description: describe({ description: item.description, ...operation }),
      address: firstServer(operation) ?? firstServer(item),
      webhook,
      explorerHash: webhook ? '' : `#/${encode(firstTag)}/${encode(explorerId)}`,
      deprecated: operation.deprecated === true,
      ...readMessages(document, schemas, item, operation),
      security: readSecurity(document, schemas, operation),
    };
    const [, segment = 'Other'] = /\/([^/{]+)(\/|$)/.exec(path.slice(prefix.length)) ?? [];
    const fallback = webhook ? 'Webhooks' : segment;
    for (const tag of tags.size > 0 ? tags : [fallback]) moduleOf(tag).actions.push(action);
  }

  const info = asData(document.info);
  const { name, email, url } = asData(info.contact);
  return {
    ...identityOf(document),
    description: describe({ ...info, externalDocs: document.externalDocs }),
    address: firstServer(document) ?? swaggerUrl(document),
    contact: [name, email, url].map(asString).filter(Boolean).join(' · '),
    modules: [...modules.values()].filter((each) => each.actions.length > 0 || each.description),
    schemas,
  };
}

/** The literal segments that all paths start with, and that each follows with another literal one. */
function sharedPrefix(paths: string[]): string {
  const segments = (paths[0] ?? '').split('/');
  const prefixes = segments.map((_, index) => segments.slice(0, index).join('/'));
  const leads = (prefix: string, path: string): boolean =>
    path.startsWith(prefix) && /^\/[^/{]+(\/|$)/.test(path.slice(prefix.length));
  const literal = prefixes.filter((prefix) => !prefix.includes('{'));
  return literal.findLast((prefix) => paths.every((path) => leads(prefix, path))) ?? '';
}

type Found = { method: string; path: string; item: Data; operation: Data; webhook: boolean };

function* operationsOf(document: Data, schemas: Schemas): Generator<Found> {
  for (const field of ['paths', 'webhooks']) {
    for (const [path, written] of Object.entries(asData(document[field]))) {
      const item = isExtension(path) ? {} : schemas.follow(written);
      const usual = Object.entries(item).filter(([key]) => METHODS.includes(key));
      const others = Object.entries(asData(item.additionalOperations));
      for (const [method, each] of [...usual, ...others]) {
        yield { method, path, item, operation: asData(each), webhook: field === 'webhooks' };
      }
    }
  }
}

function describe({ description, externalDocs }: Data): string {
  const more = asData(externalDocs);
  const label = asString(more.description).replace(/[\\[\]]/g, '\\$&') || 'Read more';
  const link = more.url ? `[${label}](<${asString(more.url).replace(/[<>\s]/g, encodeURI)}>)` : '';
  return [asString(description), link].filter(Boolean).join('\n\n');
}

function firstServer({ servers }: Data): string | undefined {
  const { url, variables } = asData(asArray(servers)[0]);
  if (typeof url !== 'string') return undefined;
  const filled = url.replace(/\{([^{}]+)\}/g, (_template, name) =>
    asString(asData(asData(variables)[name]).default),
  );
  if (filled.startsWith('//')) return `https:${filled}`;
  if (BARE_HOST.test(filled)) {
    const isDomainName = /^[^/]*\.[a-z]+(\/|$)/i.test(filled);
    return `${isDomainName ? 'https' : 'http'}://${filled}`;
  }
  return /^[a-z][a-z\d+.-]*:\/\//i.test(filled) ? filled : filled.replace(/^\.*\/?/, '/');
}

function swaggerUrl({ host, basePath, schemes }: Data): string {
  const offered = asArray(schemes);
  const scheme = offered.includes('http') && !offered.includes('https') ? 'http' : 'https';
  return (host ? `${scheme}://${asString(host)}` : '') + asString(basePath).replace(/^\/?/, '/');
}

/** The ways to be let in to an operation. An empty one means that it is also open. */
function readSecurity(document: Data, schemas: Schemas, operation: Data): Credential[][] {
  const schemes = asData(document.components).securitySchemes ?? document.securityDefinitions;
  return asArray(operation.security ?? document.security).map((entry) =>
    Object.entries(asData(entry)).map(([scheme, scopes]) => {
      const definition = schemas.follow(asData(schemes)[scheme]);
      const description = asString(definition.description);
      return { scheme, description, scopes: asArray(scopes).map(asString), ...kindOf(definition) };
    }),
  );
}

function kindOf({ type, scheme, in: place, name }: Data): Pick<Credential, 'kind' | 'sent'> {
  const inHeader = (example: string) => ({ in: 'header', name: 'Authorization', example });
  const apiKey = { in: asString(place), name: asString(name), example: 'API_KEY' };
  if (type === 'apiKey') return { kind: 'API key', sent: apiKey };
  if (type === 'mutualTLS') return { kind: 'Client certificate' };
  if (type === 'oauth2') return { kind: 'OAuth 2', sent: inHeader('Bearer TOKEN') };
  if (type === 'openIdConnect') return { kind: 'OpenID Connect', sent: inHeader('Bearer TOKEN') };
  const word = asString(scheme ?? type).replace(/^./, (letter) => letter.toUpperCase());
  const secret = /^bearer$/i.test(word) ? 'TOKEN' : 'CREDENTIALS';
  return { kind: `HTTP ${word}`, sent: inHeader(`${word} ${secret}`) };
}
