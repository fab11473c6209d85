/** The little of JSON Schema that an outline needs. */
export interface JsonSchema {
  type?: string | string[] | undefined;
  properties?: Record<string, JsonSchema> | undefined;
  additionalProperties?: JsonSchema | undefined;
  items?: JsonSchema | undefined;
  prefixItems?: JsonSchema[] | undefined;
  anyOf?: JsonSchema[] | undefined;
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
  $ref?: string;
  $defs?: Record<string, JsonSchema>;
  /** Not JSON Schema: the schema converts its input by itself, so it may want a string. */
  preprocesses?: boolean;
}

/** Whether a value is an array or an object, and the same for the values inside it. */
export class Structure {
  readonly mayBeArray: boolean;
  readonly mayBeObject: boolean;
  /** Whether it is an array and nothing else, apart from null. */
  readonly isArray: boolean;
  /** Whether it is an object and nothing else, and the schema would not parse a string itself. */
  readonly isObject: boolean;
  readonly #choices: JsonSchema[];
  readonly #root: JsonSchema;
  readonly #inner = new Map<unknown, Structure>();

  constructor(schemas: (JsonSchema | undefined)[], root: JsonSchema) {
    this.#root = root;
    const all = new Set(schemas.map((schema) => resolve(schema, root)));
    for (const { anyOf = [], oneOf = [], allOf = [] } of all) {
      for (const part of [...anyOf, ...oneOf, ...allOf]) all.add(resolve(part, root));
    }
    this.#choices = [...all].filter(
      ({ type, anyOf, oneOf, allOf }) => type || !(anyOf ?? oneOf ?? allOf),
    );
    const types = this.#choices.flatMap(({ type }) => type).filter((type) => type !== 'null');
    this.mayBeArray = types.includes('array');
    this.mayBeObject = types.includes('object');
    this.isArray = this.mayBeArray && types.every((type) => type === 'array');
    this.isObject =
      this.mayBeObject &&
      types.every((type) => type === 'object') &&
      !schemas.some((schema) => schema?.preprocesses);
  }

  /** The structure of an object's property. */
  property(key: string): Structure {
    const declares = ({ properties = {} }: JsonSchema): boolean => Object.hasOwn(properties, key);
    return this.#choices.some(declares)
      ? this.#at(key, (schema) => (declares(schema) ? schema.properties?.[key] : undefined))
      : this.#at(undefined, (schema) => schema.additionalProperties);
  }

  /** The structure of an array's item. */
  item(index: number): Structure {
    const inTuple = this.#choices.some(({ prefixItems }) => prefixItems?.[index]);
    return inTuple
      ? this.#at(index, (schema) => schema.prefixItems?.[index])
      : this.#at(-1, (schema) => schema.items);
  }

  /** Undeclared keys share one entry, so that requests cannot make the cache grow. */
  #at(key: unknown, pick: (schema: JsonSchema) => JsonSchema | undefined): Structure {
    let inner = this.#inner.get(key);
    if (!inner) {
      const schemas = this.#choices.map(pick).filter(Boolean);
      inner = structureOf(schemas, this.#root);
      this.#inner.set(key, inner);
    }
    return inner;
  }
}

/** The structures inside each schema, by the schemas that they stand for. */
const made = new WeakMap<JsonSchema, [schemas: unknown[], structure: Structure][]>();

/** A recursive schema meets its own structures again, and so needs only a few. */
function structureOf(schemas: (JsonSchema | undefined)[], root: JsonSchema): Structure {
  const known = made.get(root) ?? [];
  made.set(root, known);
  const isSame = (others: unknown[]): boolean =>
    others.length === schemas.length && others.every((other, index) => other === schemas[index]);
  const earlier = known.find(([others]) => isSame(others))?.[1];
  if (earlier) return earlier;
  const structure = new Structure(schemas, root);
  known.push([schemas, structure]);
  return structure;
}

/** The schema itself, or the one that it refers to. */
export function resolve(schema: JsonSchema = {}, root: JsonSchema): JsonSchema {
  if (schema.$ref === '#') return root;
  const name = schema.$ref?.slice('#/$defs/'.length).replaceAll('~1', '/').replaceAll('~0', '~');
  return (name && root.$defs?.[name]) || schema;
}
