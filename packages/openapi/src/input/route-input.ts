import type { AnyRouteManager, Route } from 'one-track';
import { naming, warnOnce } from 'one-track/internal';
import { type Json, pick } from 'one-track-validate/internal';
import { declaredBy } from '../export/descriptions.js';
import { Schemas } from '../export/schemas.js';
import { cached } from '../lazy.js';
import { originOf } from '../origin.js';
import { keyOf } from '../upgrade/path-template.js';
import { essenceOf, isJson } from '../validation/media-type.js';
import { Definitions, type Lookup } from './definitions.js';
import { type Declared, type DeclaredBody, fieldsOf, type InputField } from './fields.js';
import { type InputRequest, toRequest } from './to-request.js';

/** A route as a function of one flat object, as a command or an MCP tool needs it. */
export interface RouteInput {
  readonly fields: readonly InputField[];
  /** The JSON Schema of the flat object. It uses `$ref` only for recursive schemas. */
  readonly schema: Json;
  /** The headers that the route declares. They are never fields. */
  readonly headers: readonly Declared[];
  /**
   * Builds the request for a flat object, in which a file is a `Blob`. Rejects with a 400
   * RouteError if the request would not match this route. It leaves validation to the route.
   */
  toRequest(input: Json): Promise<InputRequest>;
}

/** Reads the input of one route from its `validate` steps, its decorators or its document. */
export function routeInput(router: AnyRouteManager, route: Route): RouteInput {
  const label = `${route.method} ${route.path}`;
  const definitions = new Definitions();
  const schemas = new Schemas((advice, isEmpty) => {
    if (isEmpty) warnOnce(`${label} lacks flags and tool arguments. ${advice}`);
  });
  const parameters = new Map<string, Declared>();
  let body: DeclaredBody | undefined;

  /** Adds what an operation declares, unless an earlier one has declared it. */
  function read(operation: Json, lookup: Lookup): void {
    const resolve = (node: Json): Json => (node.$ref ? resolve(lookup(node.$ref)) : node);
    const inline = definitions.inliner(lookup);
    for (const parameter of (operation.parameters ?? []).map(resolve)) {
      cached(parameters, keyOf(parameter), () => readParameter(parameter, inline));
    }
    if (operation.requestBody) body ??= readBody(resolve(operation.requestBody), inline);
  }

  naming(label, () => {
    // As in `toOpenAPI`, the route's document wins over its steps.
    const origin = originOf(route);
    if (origin) read(origin.operation, (ref) => origin.components.at(ref).upgraded());
    read(declaredBy(route, schemas), schemas.lookup);
  });
  const { fields, allowsOthers } = fieldsOf(route.path, parameters, body, definitions);
  const required = fields.filter((field) => field.required).map(({ name }) => name);
  const properties = Object.fromEntries(fields.map(({ name, schema }) => [name, schema]));
  const isRecursive = JSON.stringify(properties).includes('"$ref":"#/$defs/');
  return {
    fields,
    schema: pick({
      type: 'object',
      properties,
      required: required.length > 0 ? required : undefined,
      additionalProperties: allowsOthers,
      $defs: isRecursive ? definitions.$defs : undefined,
    }),
    headers: [...parameters.values()].filter(({ parameter }) => parameter?.in === 'header'),
    toRequest: (input) => toRequest({ router, route, fields, allowsOthers, body }, input),
  };
}

/** The JSON Schema that a route's steps declare for its 200. It uses `$ref` only for recursion. */
export function routeOutput(route: Route): Json | undefined {
  const schemas = new Schemas();
  const declared = declaredBy(route, schemas).responses[200]?.content?.['application/json']?.schema;
  if (!declared) return undefined;
  const definitions = new Definitions();
  const schema = definitions.inliner(schemas.lookup)(schemas.pool.resolve(declared));
  const { $defs } = definitions;
  return Object.keys($defs).length > 0 ? { ...schema, $defs } : schema;
}

function readParameter(parameter: Json, inline: (schema: unknown) => Json): Declared {
  const { required = false, description, deprecated, content } = parameter;
  const name = parameter.in === 'header' ? parameter.name.toLowerCase() : parameter.name;
  const schema = inline(Object.values<Json>(content ?? {})[0]?.schema ?? parameter.schema);
  return { name, required, parameter, schema: { ...schema, ...pick({ description, deprecated }) } };
}

function readBody(requestBody: Json, inline: (schema: unknown) => Json): DeclaredBody {
  const { content = {}, required = false, description } = requestBody;
  const types = Object.keys(content);
  // Multipart comes before other forms, because only it can carry files.
  const multipart = types.find((name) => essenceOf(name) === 'multipart/form-data');
  const type = types.find(isJson) ?? multipart ?? types[0] ?? '*/*';
  const schema = { ...pick({ description }), ...inline(content[type]?.schema) };
  return { name: 'body', required, type, schema };
}
