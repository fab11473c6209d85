import type { Route } from 'one-track';
import { ComponentPool } from '../export/component-pool.js';
import { declaredBy } from '../export/descriptions.js';
import { Schemas } from '../export/schemas.js';
import type { Json } from '../json.js';
import { Definitions } from './definitions.js';

/** The JSON Schema that a route's steps declare for its 200. It uses `$ref` only for recursion. */
export function routeOutput(route: Route): Json | undefined {
  const pool = new ComponentPool();
  const { responses } = declaredBy(route, new Schemas(pool));
  const declared = responses[200]?.content?.['application/json']?.schema;
  if (!declared) return undefined;
  const definitions = new Definitions();
  const schema = definitions.inliner(($ref) => pool.resolve({ $ref }))(pool.resolve(declared));
  const { $defs } = definitions;
  return Object.keys($defs).length > 0 ? { ...schema, $defs } : schema;
}
