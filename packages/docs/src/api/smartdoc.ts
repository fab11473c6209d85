import { isRecord } from 'one-track/internal';
import { actionId, uniqueNames } from '../names.js';
import { asArray, asData, asString, type Data } from './data.js';
import { bodyOf } from './messages.js';
import type { Action, Api, Described, Module, Parameter } from './model.js';
import { Schemas } from './schemas.js';

interface SmartdocNode {
  title?: string;
  name?: string;
  /** Markdown. */
  description?: string;
  /** Markdown. */
  notes?: readonly string[];
}

interface SmartdocCode extends SmartdocNode {
  /** `args` is a query string. A module's apply to each of its actions. */
  middlewares?: readonly { name: string; args?: string }[];
  filename?: string;
}

interface SmartdocModule extends SmartdocCode {
  type?: 'module';
  path?: string;
  actions?: readonly SmartdocAction[];
}

interface SmartdocAction extends SmartdocCode {
  type?: 'action';
  /** `path` is the full path. */
  route: { method?: string; path: string };
  /** The type `Upload` is a file in a multipart body. */
  params?: readonly { type: string; name: string; description?: string }[];
  funcname?: string;
}

/** A smartdoc specification: an application made of modules, which are made of actions. */
export interface Smartdoc extends SmartdocNode {
  type: 'application';
  address?: string;
  contact?: string;
  version?: string;
  modules?: readonly SmartdocModule[];
}

const WITHOUT_BODY = ['GET', 'HEAD', 'DELETE', 'OPTIONS'];
const JSON_TYPES = ['string', 'number', 'integer', 'boolean', 'array', 'object'];

/** Reads a smartdoc application. Throws on a module or action that cannot be shown. */
export function readSmartdoc(application: Data): Api {
  const uniqueModule = uniqueNames();
  const uniqueAction = uniqueNames();
  const modules = children(application, 'modules', '').map(([data, place]): Module => {
    const path = asString(data.path);
    const described = describe(data, path || 'Other');
    const id = uniqueModule(asString(data.name) || described.title);
    const actions = children(data, 'actions', `${place}.`).map(([each, where]) => {
      const action = readAction(each, data, where);
      const name = asString(each.name);
      return { ...action, id: uniqueAction(name ? `${id}.${name}` : actionId(action)) };
    });
    return { ...described, id, path, source: asString(data.filename), actions };
  });
  const address = asString(application.address);
  return {
    ...describe(application, 'API'),
    version: asString(application.version),
    address: /^(\/|https?:\/\/|$)/i.test(address) ? address : `http://${address}`,
    contact: asString(application.contact),
    modules,
    schemas: new Schemas({}),
  };
}

function children(parent: Data, field: string, within: string): [Data, place: string][] {
  const list = parent[field] ?? [];
  if (!Array.isArray(list)) throw malformed(within + field, 'must be a list');
  return list.map((child, index) => {
    const place = `${within}${field}[${index}]`;
    if (!isRecord(child)) throw malformed(place, 'must be an object');
    return [child, place];
  });
}

function malformed(place: string, reason: string): TypeError {
  return new TypeError(`In the smartdoc specification, ${place} ${reason}`);
}

function describe(data: Data, fallback: string): Described {
  return {
    title: asString(data.title) || asString(data.name) || fallback,
    description: asString(data.description),
    notes: [data.notes].flat().map(asString).filter(Boolean),
  };
}

function readAction(data: Data, module: Data, place: string): Omit<Action, 'id'> {
  const route = asData(data.route);
  if (typeof route.path !== 'string') throw malformed(place, 'needs route: { method, path }');
  const method = asString(route.method).toUpperCase() || 'GET';
  const path = toTemplate(route.path);
  const params = asArray(data.params).flatMap((each) => readParameter(each, path));
  const isUpload = ({ schema }: Parameter) => asData(schema.items ?? schema).format === 'binary';
  const hasBody = !WITHOUT_BODY.includes(method) || params.some(isUpload);
  const segments = params.filter((each) => each.in === 'path');
  const others = params.filter((each) => each.in !== 'path');
  const fields = others.map(({ name, description, schema }) => ({ ...schema, name, description }));
  const type = others.some(isUpload) ? 'multipart/form-data' : 'application/json';
  const file = asString(data.filename) || asString(module.filename);
  return {
    ...describe(data, `${method} ${path}`),
    method,
    path,
    parameters: hasBody ? segments : [...segments, ...others],
    body: hasBody && fields.length > 0 ? bodyOf(fields, type) : undefined,
    responses: [],
    security: [],
    middlewares: [...asArray(module.middlewares), ...asArray(data.middlewares)]
      .map(asData)
      .map(({ name, args }) => ({ name: asString(name), args: asString(args) }))
      .filter(({ name }) => name),
    source: [file, asString(data.funcname)].filter(Boolean).join(' › '),
  };
}

/** `/users/:id` as `/users/{id}`. The older `:id?` and `:id(\d+)` and today's `{/:id}` go the same way. */
function toTemplate(path: string): string {
  return path
    .replace(/\{([^{}]*[:*][^{}]*)\}/g, '$1')
    .replace(/[:*]([\p{L}_$][\p{L}\p{N}_$]*)(?:\([^)]*\))?[?*+]?/gu, '{$1}')
    .replace(/^\/?/, '/');
}

function readParameter(value: unknown, path: string): Parameter[] {
  const { name, type, description: written } = asData(value);
  if (!name || !type || typeof name !== 'string' || typeof type !== 'string') return [];
  const schema = { ...toSchema(type), 'x-smartdoc-type': type };
  // The format does not say which other parameters are required.
  const required = path.includes(`{${name}}`);
  const place = required ? 'path' : 'query';
  return [{ name, in: place, description: asString(written), required, isTypical: true, schema }];
}

function toSchema(written: string): Data {
  // Types are written as in JSDoc, where `?number`, `!number` and `number=` are all numbers.
  const type = written.toLowerCase().replace(/^[\s?!]+|[\s=]+$/g, '');
  const [, bracketed, generic] = /^(?:(.+)\[\]|array\.?<(.+)>)$/s.exec(type) ?? [];
  const item = bracketed ?? generic;
  if (item) return { type: 'array', items: toSchema(item) };
  if (/^(object|record)\.?</.test(type)) return { type: 'object' };
  const [first = '', ...alternatives] = type.replace(/^\((.*)\)$/s, '$1').split('|');
  if (alternatives.length > 0) return toSchema(first);
  if (type === 'upload') return { type: 'string', format: 'binary' };
  if (type === 'date') return { type: 'string', format: 'date-time' };
  return { type: JSON_TYPES.includes(type) ? type : 'string' };
}
