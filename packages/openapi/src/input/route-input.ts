import type { AnyRouteManager, Route } from 'one-track';
import { naming } from 'one-track/internal';
import { type Json, pick } from 'one-track-validate/internal';
import { declaredBy } from '../export/descriptions.js';
import { Schemas } from '../export/schemas.js';
import { type DeclaredParameter, declaredRequest } from './declared.js';
import { Definitions } from './definitions.js';
import { fieldsOf, type InputField } from './fields.js';
import { type InputRequest, toRequest } from './to-request.js';

/** A route as a function of one flat object, as a command or an MCP tool needs it. */
export interface RouteInput {
  readonly fields: readonly InputField[];
  /** The JSON Schema of the flat object. It uses `$ref` only for recursive schemas. */
  readonly schema: Json;
  /** The headers that the route declares. They are never fields. */
  readonly headers: readonly DeclaredParameter[];
  /**
   * Builds the request for a flat object, in which a file is a `Blob`. Rejects with a 400
   * RouteError if the request would not match this route. It leaves validation to the route.
   */
  toRequest(input: Json): Promise<InputRequest>;
}

/** Reads the input of one route from its `validate` steps, its decorators or its document. */
export function routeInput(router: AnyRouteManager, route: Route): RouteInput {
  const definitions = new Definitions();
  const declared = naming(`${route.method} ${route.path}`, () =>
    declaredRequest(route, definitions),
  );
  const { fields, allowsOthers } = fieldsOf(route.path, declared, definitions);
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
    headers: declared.parameters.filter((parameter) => parameter.in === 'header'),
    toRequest: (input) =>
      toRequest({ router, route, fields, allowsOthers, body: declared.body }, input),
  };
}

/** The JSON Schema that a route's steps declare for its 200. It uses `$ref` only for recursion. */
export function routeOutput(route: Route): Json | undefined {
  const schemas = new Schemas();
  const { pool } = schemas;
  const declared = declaredBy(route, schemas).responses[200]?.content?.['application/json']?.schema;
  if (!declared) return undefined;
  const definitions = new Definitions();
  const schema = definitions.inliner(($ref) => pool.resolve({ $ref }))(pool.resolve(declared));
  const { $defs } = definitions;
  return Object.keys($defs).length > 0 ? { ...schema, $defs } : schema;
}
