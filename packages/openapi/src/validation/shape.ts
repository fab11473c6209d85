import { isObject, type Json, own } from '../json.js';
import { lazy } from '../lazy.js';
import { isAnnotation } from '../upgrade/schema.js';
import { COLLECTION_FORMAT } from '../upgrade/swagger.js';

/** Finds the schema that a `$ref` names: in a document, or in the `$defs` of a route's input. */
type Components = { at(ref: string): { upgraded(): Json } };

/** A number as a parameter or a form field writes it. */
export const NUMBER = /^[+-]?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i;

/** What schemas tell about a value before it is validated, through references and compositions. */
export class Shape {
  /** The schemas that always apply to the value, unless it is null. */
  readonly certain: Json[];
  /** The schemas that may apply to the value, in any branch. */
  readonly possible: Json[];
  /** The types that the value may have. Empty if nothing is said. */
  readonly types: ReadonlySet<string>;
  readonly isBinary: boolean;
  readonly collectionFormat: string | undefined;
  readonly default: unknown;
  /** The declared properties. */
  readonly properties = lazy(() => this.#properties());
  /** The shape of any other property, if one is declared. */
  readonly others = lazy((): Shape | undefined =>
    this.possible.flatMap(otherProperties).length ? this.#inner(otherProperties) : undefined,
  );
  readonly #items = lazy((): Shape => this.#inner((schema) => schema.items));
  readonly #tuple = lazy((): Shape[] => {
    const tuple: Json[] = this.possible.find((schema) => schema.prefixItems)?.prefixItems ?? [];
    return tuple.map((_, index) => this.#inner((schema) => schema.prefixItems?.[index]));
  });
  readonly #components: Components;
  /** The shapes inside the outermost one. A recursive schema reuses them, and so stays finite. */
  #family: Shape[] = [];

  constructor(components: Components, certain: unknown[], possible = certain) {
    this.#components = components;
    this.certain = expand(certain, certainParts, components);
    this.possible = expand(possible, possibleParts, components);
    this.types = new Set(this.possible.flatMap(typesOf));
    this.isBinary = this.possible.some(isBinarySchema);
    this.collectionFormat = this.possible.map((schema) => schema[COLLECTION_FORMAT]).find(Boolean);
    this.default = this.certain.find((schema) => 'default' in schema)?.default;
  }

  /** The shape of an array's item. */
  item(index: number): Shape {
    return this.#tuple()[index] ?? this.#items();
  }

  /** Whether the schemas have no rule at all. */
  get allowsAnything(): boolean {
    const isIdle = (keyword: string): boolean => keyword === '$ref' || isAnnotation(keyword);
    return this.certain.every((schema) => Object.keys(schema).every(isIdle));
  }

  /** Whether the value may be a string, a number or a boolean. */
  get mayBeScalar(): boolean {
    return ['string', 'integer', 'number', 'boolean'].some((type) => this.types.has(type));
  }

  /** Whether a string may pass as it is: a schema has the type, and no `enum` that leaves it out. */
  takesAsString(text: string): boolean {
    return this.possible.some(
      (schema) => typesOf(schema).includes('string') && (valuesOf(schema)?.includes(text) ?? true),
    );
  }

  /** Whether a string may stand for a string, a number or a boolean, rather than for one item. */
  takesAsScalar(text: string): boolean {
    const { types } = this;
    if ((types.has('integer') || types.has('number')) && NUMBER.test(text)) return true;
    return (types.has('boolean') && /^(true|false)$/.test(text)) || this.takesAsString(text);
  }

  /** Whether the value must be a file, and a string would not do in its place. */
  get needsFile(): boolean {
    const takesText = (schema: Json): boolean =>
      isBinarySchema(schema)
        ? schema.format !== 'binary' && /^text\/|[/+](json|xml)$/.test(schema.contentMediaType)
        : typesOf(schema).some((type) => type !== 'null') && !this.certain.includes(schema);
    return this.isBinary && !this.possible.some(takesText);
  }

  #properties(): ReadonlyMap<string, Shape> {
    const names = new Set(this.possible.flatMap((schema) => Object.keys(schema.properties ?? {})));
    return new Map(
      [...names].map((name) => [name, this.#inner((schema) => own(schema.properties, name))]),
    );
  }

  #inner(pick: (schema: Json) => unknown): Shape {
    const shape = new Shape(
      this.#components,
      this.certain.flatMap(pick),
      this.possible.flatMap(pick),
    );
    const twin = this.#family.find(
      (other) =>
        isSameList(other.certain, shape.certain) && isSameList(other.possible, shape.possible),
    );
    if (twin) return twin;
    shape.#family = this.#family;
    this.#family.push(shape);
    return shape;
  }
}

/** Whether a schema stands for a file: in 3.0 by its format, and in 3.1 by its media type. */
export function isBinarySchema({
  type = 'string',
  format,
  contentMediaType,
  contentEncoding,
  contentSchema,
}: Json): boolean {
  if (![type].flat().includes('string')) return false;
  return format === 'binary' || Boolean(contentMediaType && !contentEncoding && !contentSchema);
}

/** The branches of an `anyOf` or `oneOf`, but for one that only allows null. */
export function nonNull(branches: Json[]): Json[] {
  return branches.filter((branch) => branch?.type !== 'null');
}

/** The schemas with their parts and all that they refer to. */
function expand(
  schemas: unknown[],
  partsOf: (schema: Json) => unknown[],
  components: Components,
): Json[] {
  const found = new Set(schemas.filter(isObject));
  for (const schema of found) {
    const target = schema.$ref && components.at(schema.$ref).upgraded();
    for (const part of [target, ...partsOf(schema)]) if (isObject(part)) found.add(part);
  }
  return [...found];
}

function certainParts({ allOf, anyOf, oneOf }: Json): unknown[] {
  const choices = nonNull([anyOf ?? oneOf].flat());
  return [allOf, choices.length === 1 ? choices : []].flat();
}

function possibleParts(schema: Json): unknown[] {
  return [schema.allOf, schema.anyOf, schema.oneOf, schema.then, schema.else].flat();
}

function otherProperties({ additionalProperties, patternProperties = {} }: Json): unknown[] {
  return [additionalProperties || [], Object.values(patternProperties)].flat();
}

function typesOf(schema: Json): string[] {
  if (schema.type) return [schema.type].flat();
  if (schema.properties) return ['object'];
  if (schema.items) return ['array'];
  return (valuesOf(schema) ?? []).map((value) =>
    value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value,
  );
}

/** The only values that a schema allows, if it has `const` or `enum`. */
export function valuesOf(schema: Json): unknown[] | undefined {
  if ('const' in schema) return [schema.const];
  return Array.isArray(schema.enum) ? schema.enum : undefined;
}

function isSameList(a: Json[], b: Json[]): boolean {
  return a.length === b.length && a.every((schema, index) => schema === b[index]);
}
