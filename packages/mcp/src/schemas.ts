import { fromJsonSchema } from '@modelcontextprotocol/server';
import { type Json, mapSchemas } from 'one-track-openapi/internal';

/** What a tool promises about its results. */
export interface ToolOutput {
  readonly schema: Json;
  /** The `structuredContent` for a result. A validating client throws if there is none that fits. */
  fit(value: unknown): unknown;
}

/** A schema in the narrow dialect that every client takes: one `type`, and an object as `items`. */
export function forStrictClients(schema: Json): Json {
  return mapSchemas(schema, (node) => withOneType(withItems(node)));
}

/**
 * The output for the schema of a route's 200, if that is an object. No field is required, because
 * the route may also succeed with another status.
 */
export function toolOutput(of200: Json | undefined): ToolOutput | undefined {
  if (of200?.type !== 'object') return undefined;
  const { type, description, properties, $defs } = of200;
  // A client's validator reads these in another way than the route's library, or cannot compile them.
  const portable = ({ format, pattern, patternProperties, $id, ...rest }: Json): Json => rest;
  const schema = forStrictClients(mapSchemas({ type, description, properties, $defs }, portable));
  let validator: ReturnType<typeof fromJsonSchema> | undefined;
  const fits = (value: unknown): boolean => {
    validator ??= fromJsonSchema(schema);
    return 'value' in validator['~standard'].validate(value);
  };
  return { schema, fit: (value) => [value, { result: value }].find(fits) ?? {} };
}

function withItems(schema: Json): Json {
  if (![schema.type].flat().includes('array')) return schema;
  const { prefixItems = [], items, ...rest } = schema;
  const all = [...prefixItems, items].filter((item) => item && item !== true);
  const kinds = [...new Map(all.map((item) => [JSON.stringify(item), item])).values()];
  return {
    ...rest,
    ...(items === false && { maxItems: prefixItems.length }),
    // Only `prefixItems` can tell the order of different items.
    ...(kinds.length > 1 ? { prefixItems, items: { anyOf: kinds } } : { items: kinds[0] ?? {} }),
  };
}

function withOneType(schema: Json): Json {
  if (!Array.isArray(schema.type)) return schema;
  const { type: types, description, default: fallback, ...rules } = schema;
  if (types.length === 1) return { ...schema, type: types[0] };
  if (rules.enum) rules.enum = rules.enum.filter((value: unknown) => value !== null);
  const anyOf = types.map((type: string) => (type === 'null' ? { type } : { ...rules, type }));
  return { description, default: fallback, anyOf };
}
