import { isObject, type Json, own } from './json.js';

/** Returns the schema that a `$ref` names. */
export type Lookup = (ref: string) => Json | undefined;

/** On a schema: Swagger's `collectionFormat`, which says how an array is written in one string. */
export const COLLECTION_FORMAT = 'x-collectionFormat';

/** On a schema: it runs code of its own on the value first, so it may want strings as they came. */
export const READS_STRINGS = 'x-reads-strings';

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
  /** Whether a branch names no type, so that a value of another type than `types` may pass. */
  readonly isOpen: boolean;
  readonly isBinary: boolean;
  readonly readsStrings: boolean;
  readonly collectionFormat: string | undefined;
  readonly default: unknown;
  readonly #lookup: Lookup;
  #properties: ReadonlyMap<string, Shape> | undefined;
  #others: Shape | false | undefined;
  #items: Shape | undefined;
  #tuple: Shape[] | undefined;
  /** The shapes inside the outermost one. A recursive schema reuses them, and so stays finite. */
  #family: Shape[] = [];

  constructor(lookup: Lookup, certain: unknown[], possible = certain) {
    this.#lookup = lookup;
    this.certain = expand(certain, certainParts, lookup);
    this.possible = expand(possible, possibleParts, lookup);
    this.types = new Set(this.possible.flatMap(typesOf));
    this.isOpen = this.certain.flatMap(typesOf).length === 0 && this.possible.some(namesNoType);
    this.isBinary = this.possible.some(isBinarySchema);
    this.readsStrings = this.possible.some((schema) => schema[READS_STRINGS]);
    this.collectionFormat = this.possible.map((schema) => schema[COLLECTION_FORMAT]).find(Boolean);
    this.default = this.certain.find((schema) => 'default' in schema)?.default;
  }

  /** The properties that any branch declares. */
  properties(): ReadonlyMap<string, Shape> {
    this.#properties ??= new Map(
      [...new Set(this.possible.flatMap((schema) => Object.keys(schema.properties ?? {})))].map(
        (name) => [name, this.#inner((schema) => own(schema.properties, name))],
      ),
    );
    return this.#properties;
  }

  /** The shape of any other property, if one is declared. */
  others(): Shape | undefined {
    this.#others ??= this.possible.flatMap(otherSchemas).length > 0 && this.#inner(otherSchemas);
    return this.#others || undefined;
  }

  /** The shape of a property, whether it is declared by name or as one of the others. */
  property(name: string): Shape | undefined {
    return this.properties().get(name) ?? this.others();
  }

  /** The shape of an array's item. */
  item(index: number): Shape {
    this.#items ??= this.#inner((schema) => schema.items);
    this.#tuple ??= Array.from(
      this.possible.find((schema) => schema.prefixItems)?.prefixItems ?? [],
      (_, at) => this.#inner((schema) => schema.prefixItems?.[at]),
    );
    return this.#tuple[index] ?? this.#items;
  }

  /** Whether the value has this type and no other, apart from null. */
  isOnly(type: string): boolean {
    const { types } = this;
    return !this.isOpen && types.has(type) && types.size === (types.has('null') ? 2 : 1);
  }

  /** The schemas of each property that an object always declares, whichever branch it takes. */
  fields(): [name: string, schemas: Json[]][] {
    const maps: Json[] = this.certain.flatMap(({ properties }) => properties ?? []);
    const names = new Set(maps.flatMap((properties) => Object.keys(properties)));
    return [...names].map((name) => [name, maps.flatMap((map) => own(map, name) ?? [])]);
  }

  /** Whether an object must have this property. */
  requires(name: string): boolean {
    return this.certain.some(({ required }) => Array.isArray(required) && required.includes(name));
  }

  /** Whether the value may be a string, a number or a boolean. */
  get mayBeScalar(): boolean {
    return ['string', 'integer', 'number', 'boolean'].some((type) => this.types.has(type));
  }

  /** Whether a string may pass as it is: a schema has the type, and no `enum` that leaves it out. */
  takesAsString(text: string): boolean {
    if (!this.types.has('string')) return false;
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

  #inner(pick: (schema: Json) => unknown): Shape {
    const shape = new Shape(this.#lookup, this.certain.flatMap(pick), this.possible.flatMap(pick));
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
export function isBinarySchema(schema: Json): boolean {
  const { type = 'string', format, contentMediaType, contentEncoding, contentSchema } = schema;
  if (![type].flat().includes('string')) return false;
  return format === 'binary' || Boolean(contentMediaType && !contentEncoding && !contentSchema);
}

/** The branches of an `anyOf` or `oneOf`, but for one that only allows null. */
export function nonNull(branches: Json[]): Json[] {
  return branches.filter((branch) => branch?.type !== 'null');
}

/** The schemas with their parts and all that they refer to. */
function expand(schemas: unknown[], partsOf: (schema: Json) => unknown[], lookup: Lookup): Json[] {
  const found = new Set(schemas.filter(isObject));
  for (const schema of found) {
    const target = typeof schema.$ref === 'string' && lookup(schema.$ref);
    for (const part of [target, ...partsOf(schema)]) if (isObject(part)) found.add(part);
  }
  return [...found];
}

/** The schemas that one schema includes for every value but null, apart from its `$ref`. */
export function certainParts({ allOf, anyOf, oneOf }: Json): unknown[] {
  const choices = nonNull([anyOf ?? oneOf].flat());
  return [allOf, choices.length === 1 ? choices : []].flat();
}

function possibleParts(schema: Json): unknown[] {
  return [schema.allOf, schema.anyOf, schema.oneOf, schema.then, schema.else].flat();
}

function namesNoType(schema: Json): boolean {
  return typesOf(schema).length === 0 && !schema.$ref && !possibleParts(schema).some(Boolean);
}

function otherSchemas({ additionalProperties, patternProperties = {} }: Json): unknown[] {
  return [additionalProperties || [], Object.values(patternProperties)].flat();
}

/** The types that one schema names, or that its keywords imply. */
export function typesOf(schema: Json): string[] {
  if (schema.type) return [schema.type].flat().filter((type) => typeof type === 'string');
  if (schema.properties || schema.additionalProperties) return ['object'];
  if (schema.items || schema.prefixItems) return ['array'];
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
