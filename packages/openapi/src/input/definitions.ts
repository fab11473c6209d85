import { isExtension, isObject, type Json, pick, Shape } from 'one-track-validate/internal';
import { type Kind, kindAt, mapChildren } from '../document/kinds.js';
import { freeName } from '../document/names.js';
import { nameIn } from '../export/component-pool.js';
import { cached } from '../lazy.js';
import { isAnnotation } from '../upgrade/schema.js';

/** Returns the schema that a `$ref` names. */
export type Lookup = (ref: string) => Json;

/** OpenAPI keywords that JSON Schema does not have. A discriminator also refers to components. */
const OPENAPI_ONLY = /^(discriminator|xml|externalDocs)$/;

/** Makes schemas independent of their document, by inlining every `$ref` that is not recursive. */
export class Definitions {
  /** The recursive schemas, which the remaining references point to. */
  readonly $defs: Json = {};
  readonly #names = new Set<string>();

  /** Returns a function that inlines the schemas of one document. It reads only what they use. */
  inliner(lookup: Lookup): (schema: unknown) => Json {
    const replacements = new Map<string, Json>();

    const replacementFor = (ref: string): Json => {
      if (!replacements.has(ref) && isRecursive(ref, lookup)) {
        const name = freeName(nameIn(ref), this.#names);
        replacements.set(ref, { $ref: `#/$defs/${name}` });
        this.$defs[name] = mapSchemas(lookup(ref), inline);
      }
      return cached(replacements, ref, () => mapSchemas(lookup(ref), inline));
    };

    const inline = ({ $ref, ...written }: Json): Json => {
      const keywords = pick(written, (key) => !OPENAPI_ONLY.test(key) && !isExtension(key));
      if ($ref === undefined) return keywords;
      const target = asObject(replacementFor($ref));
      return Object.keys(keywords).every(isAnnotation)
        ? { ...target, ...keywords }
        : { ...keywords, allOf: [target, ...(keywords.allOf ?? [])] };
    };

    return (schema) => mapSchemas(asObject(schema), inline);
  }

  /** The shape of a schema that has been inlined. */
  shapeOf(schema: Json): Shape {
    return new Shape((ref) => this.$defs[nameIn(ref)], [schema]);
  }
}

/** JSON Schema allows `true` and `false` as schemas. This returns the equivalent object. */
export function asObject(schema: unknown): Json {
  if (isObject(schema)) return schema;
  return schema === false ? { not: {} } : {};
}

/** Changes a schema and all those inside it, the innermost first. */
export function mapSchemas(
  node: Json,
  change: (schema: Json) => Json,
  kind: Kind = 'schema',
): Json {
  if (typeof node !== 'object' || (kind !== 'schema' && kind !== 'schemas')) return node;
  const copy = mapChildren(node, (inner, key) =>
    mapSchemas(inner, change, kindAt(kind, node, key)),
  );
  return kind === 'schema' && isObject(copy) ? change(copy) : copy;
}

function isRecursive(ref: string, lookup: Lookup): boolean {
  const reached = new Set<string>();
  const note = (schema: Json): Json => {
    if (schema.$ref !== undefined) reached.add(schema.$ref);
    return schema;
  };
  mapSchemas(lookup(ref), note);
  // The set grows while it is iterated, until it holds the answer.
  for (const next of reached) if (!reached.has(ref)) mapSchemas(lookup(next), note);
  return reached.has(ref);
}
