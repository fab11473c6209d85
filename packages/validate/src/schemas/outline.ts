import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { KnownSchema } from '../types.js';
import { isStandard } from './standard.js';
import { type JsonSchema, resolve, Structure } from './structure.js';

/** The keys that a schema declares, each with the structure that its value may have. */
export type Outline = ReadonlyMap<string, Structure>;

/** Valibot offers no JSON Schema by itself, but its schemas are plain data. */
interface ValibotSchema {
  type?: string;
  wrapped?: ValibotSchema;
  entries?: Record<string, ValibotSchema>;
  item?: ValibotSchema;
  items?: ValibotSchema[];
  value?: ValibotSchema;
  rest?: ValibotSchema;
  options?: ValibotSchema[];
}

interface ZodNode {
  zodSchema: { _zod: { def: { in?: ZodNode['zodSchema']; type: string } } };
  jsonSchema: JsonSchema;
}

/** The outline of a map or of an object schema; `undefined` if the schema does not tell its keys. */
export function outlineOf(schema: KnownSchema): Outline | undefined {
  if (!isStandard(schema)) {
    return new Map(
      Object.entries(schema).map(([name, field]) => {
        const root = jsonSchemaOf(field);
        return [name, new Structure([root], root)];
      }),
    );
  }
  const root = jsonSchemaOf(schema);
  const { allOf = [], ...own } = resolve(root, root);
  const maps = [own, ...allOf].map((part) => resolve(part, root).properties).filter(Boolean);
  if (maps.length === 0) return undefined;
  const entries = maps.flatMap((properties) => Object.entries(properties ?? {}));
  return new Map(entries.map(([name, field]) => [name, new Structure([field], root)]));
}

function jsonSchemaOf(schema: StandardSchemaV1): JsonSchema {
  const { jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  if (!jsonSchema) return fromValibot(schema as ValibotSchema);
  // Without the first two, Zod and Valibot give up on a whole object for one date or transform in it.
  const libraryOptions = { unrepresentable: 'any', errorMode: 'ignore', override: markPreprocess };
  try {
    return jsonSchema.input({ target: 'draft-2020-12', libraryOptions });
  } catch {
    return {};
  }
}

function markPreprocess({ zodSchema, jsonSchema }: ZodNode): void {
  if (zodSchema._zod.def.in?._zod.def.type === 'transform') jsonSchema.preprocesses = true;
}

function fromValibot(schema: ValibotSchema): JsonSchema {
  const { type = '', wrapped, entries, item, items, value, rest, options } = schema;
  if (wrapped) return fromValibot(wrapped);
  if (/^(union|variant|intersect)$/.test(type)) return { anyOf: options?.map(fromValibot) };
  const other = item ?? rest ?? (type === 'record' ? value : undefined);
  const others = other && fromValibot(other);
  if (/array|tuple/.test(type)) {
    return { type: 'array', prefixItems: items?.map(fromValibot), items: others };
  }
  if (!entries && type !== 'record') return { type };
  const fields = Object.entries(entries ?? {}).map(([name, field]) => [name, fromValibot(field)]);
  const properties = entries && Object.fromEntries(fields);
  return { type: 'object', properties, additionalProperties: others };
}
