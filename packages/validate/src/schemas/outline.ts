import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { KnownSchema } from '../types.js';
import { isStandard } from '../values.js';

/** For each key that a schema declares, whether it takes a list and nothing else. */
export type Outline = ReadonlyMap<string, boolean>;

/** The little of JSON Schema that an outline needs. */
interface Shape {
  type?: string | string[] | undefined;
  properties?: Record<string, Shape> | undefined;
  anyOf?: Shape[];
  allOf?: Shape[];
  $ref?: string;
  $defs?: Record<string, Shape>;
}

/** Valibot offers no JSON Schema by itself, but its schemas are plain data. */
interface ValibotSchema {
  type?: string;
  wrapped?: ValibotSchema;
  entries?: Record<string, ValibotSchema>;
}

/** The outline of a map or of an object schema; `undefined` if the schema does not tell its keys. */
export function outlineOf(schema: KnownSchema): Outline | undefined {
  if (!isStandard(schema)) {
    return new Map(
      Object.entries(schema).map(([name, field]) => {
        const shape = shapeOf(field);
        return [name, isList(shape, shape)];
      }),
    );
  }
  const root = shapeOf(schema);
  const { allOf = [], ...own } = resolve(root, root);
  const maps = [own, ...allOf].map((shape) => resolve(shape, root).properties).filter(Boolean);
  if (maps.length === 0) return undefined;
  const entries = maps.flatMap((properties) => Object.entries(properties ?? {}));
  return new Map(entries.map(([name, shape]) => [name, isList(shape, root)]));
}

function shapeOf(schema: StandardSchemaV1): Shape {
  const { jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  if (!jsonSchema) return valibotShape(schema as ValibotSchema);
  // Without these, Zod and Valibot give up on a whole object for one date or transform in it.
  const libraryOptions = { unrepresentable: 'any', errorMode: 'ignore' };
  try {
    return jsonSchema.input({ target: 'draft-2020-12', libraryOptions });
  } catch {
    return {};
  }
}

function valibotShape({ type, wrapped, entries }: ValibotSchema): Shape {
  if (wrapped) return valibotShape(wrapped);
  const shapes = Object.entries(entries ?? {}).map(([name, field]) => [name, valibotShape(field)]);
  return { type, properties: entries && Object.fromEntries(shapes) };
}

function isList(given: Shape, root: Shape): boolean {
  const shape = resolve(given, root);
  const types = (shape.anyOf ?? [shape])
    .flatMap((choice) => resolve(choice, root).type)
    .filter((type) => type !== 'null');
  return types.length > 0 && types.every((type) => type === 'array');
}

function resolve(shape: Shape, root: Shape): Shape {
  const name = shape.$ref?.slice('#/$defs/'.length).replaceAll('~1', '/').replaceAll('~0', '~');
  return (name && root.$defs?.[name]) || shape;
}
