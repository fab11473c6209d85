import { Shape } from 'one-track-validate/internal';
import { type Kind, kindAt, mapChildren } from '../document/kinds.js';
import { freeName } from '../document/names.js';
import { nameIn } from '../export/references.js';
import { isExtension, isObject, type Json, pick } from '../json.js';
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
      if (replacements.has(ref)) return replacements.get(ref) as Json;
      if (isRecursive(ref, lookup)) {
        const name = freeName(nameIn(ref), this.#names);
        replacements.set(ref, { $ref: `#/$defs/${name}` });
        this.$defs[name] = inline(lookup(ref), 'schema');
      } else {
        replacements.set(ref, inline(lookup(ref), 'schema'));
      }
      return replacements.get(ref) as Json;
    };

    const inline = (node: Json, kind: Kind): Json => {
      if (typeof node !== 'object' || !holdsSchemas(kind)) return node;
      const copy = mapChildren(node, (child, key) => inline(child, kindAt(kind, node, key)));
      if (kind !== 'schema' || !isObject(copy)) return copy;
      const { $ref, ...keywords } = pick(
        copy,
        (key) => !OPENAPI_ONLY.test(key) && !isExtension(key),
      );
      if ($ref === undefined) return keywords;
      const target = asObject(replacementFor($ref));
      return Object.keys(keywords).every(isAnnotation)
        ? { ...target, ...keywords }
        : { ...keywords, allOf: [target, ...(keywords.allOf ?? [])] };
    };

    return (schema) => inline(asObject(schema), 'schema');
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

function holdsSchemas(kind: Kind): boolean {
  return kind === 'schema' || kind === 'schemas';
}

function isRecursive(ref: string, lookup: Lookup): boolean {
  // The set grows while it is iterated.
  const reached = new Set(refsIn(lookup(ref), 'schema'));
  for (const next of reached) {
    if (next === ref) return true;
    for (const inner of refsIn(lookup(next), 'schema')) reached.add(inner);
  }
  return false;
}

function refsIn(node: Json, kind: Kind): string[] {
  if (typeof node !== 'object' || node === null || !holdsSchemas(kind)) return [];
  return Object.entries(node).flatMap(([key, child]) =>
    kind === 'schema' && key === '$ref' ? [child] : refsIn(child, kindAt(kind, node, key)),
  );
}
