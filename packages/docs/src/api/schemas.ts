import { isRecord } from 'one-track/internal';
import { certainParts, mapValues, own, targetOf, upgradeSchema } from 'one-track-openapi/internal';
import { asArray, asData, type Data } from './data.js';

/** Follows the references of one bundled document, and knows its named schemas. */
export class Schemas {
  /** The entries of `components.schemas` or `definitions`. */
  readonly named: ReadonlyMap<string, Data>;
  readonly #document: Data;
  readonly #names: Map<Data, string>;
  readonly #flat = new WeakMap<Data, Data>();

  constructor(document: Data) {
    const section = asData(asData(document.components).schemas ?? document.definitions);
    this.#document = document;
    this.named = new Map(Object.entries(mapValues(section, asData)));
    this.#names = new Map([...this.named].map(([name, schema]) => [schema, name]));
  }

  /** What a parameter, response or the like refers to, with the fields written beside the `$ref`. */
  follow(value: unknown): Data {
    return Object.assign({}, ...this.#chain(asData(value)).reverse());
  }

  /** The name of the schema that this one is, refers to, or only wraps in `allOf` or makes nullable. */
  nameOf(schema: Data): string | undefined {
    const parts = certainParts(schema).filter(isRecord);
    const inner = parts.length === 1 && !this.#names.has(schema) ? asData(parts[0]) : schema;
    if (schema.properties) return this.#names.get(schema);
    return this.#chain(inner)
      .map((link) => this.#names.get(link))
      .find((name) => name !== undefined);
  }

  /**
   * A schema with `$ref`, `allOf` and its one alternative to null merged into it, in the spelling of OpenAPI 3.1
   * but for `nullable`. The schemas of its fields stay as they are.
   */
  flatten(schema: Data): Data {
    const known = this.#flat.get(schema);
    if (known) return known;
    // A schema that includes itself finds this, and so adds nothing.
    this.#flat.set(schema, {});
    const bases = [this.#target(schema), ...certainParts(schema)].filter(isRecord);
    const { nullable, 'x-nullable': xNullable, ...rules } = schema;
    const isMerged = variantsOf(schema).some((variant) => bases.includes(variant));
    const rest = upgradeSchema(isMerged ? withoutVariants(rules) : rules, false);
    const hasNull = variantsOf(schema).some(({ type }) => type === 'null');
    if (nullable === true || xNullable === true || hasNull) rest.nullable = true;
    let flat = [...bases.map((base) => this.flatten(base)), rest].reduce(merge);
    // A subtype inherits its parent's list of subtypes, and is itself the choice among them.
    if (variantsOf(flat).some((variant) => this.#target(variant) === schema)) {
      flat = withoutVariants(flat);
    }
    this.#flat.set(schema, flat);
    return flat;
  }

  #chain(start: Data): Data[] {
    const chain = new Set([start]);
    for (const link of chain) chain.add(this.#target(link) ?? link);
    return [...chain];
  }

  #target({ $ref }: Data): Data | undefined {
    const target = typeof $ref === 'string' && $ref !== '#' && targetOf($ref, this.#document);
    return isRecord(target) ? target : undefined;
  }
}

/** The alternatives of a `oneOf` or `anyOf`. */
export function variantsOf(flat: Data): Data[] {
  return asArray(flat.oneOf ?? flat.anyOf).filter(isRecord);
}

/** A flat schema without its alternatives, as a new schema that has no name and refers to nothing. */
export function withoutVariants(flat: Data): Data {
  const { $ref, allOf, oneOf, anyOf, ...rest } = flat;
  return rest;
}

/** The properties of a flat schema, with those that only `required` names, as a record's keys. */
export function propertiesOf(flat: Data): [string, Data][] {
  const { properties, required, additionalProperties: value } = flat;
  const names = new Set(Object.keys(asData(properties)));
  if (isRecord(value)) for (const key of asArray(required)) names.add(String(key));
  return [...names].map((name) => [name, asData(own(asData(properties), name) ?? value)]);
}

function merge(base: Data, added: Data): Data {
  const merged: Record<string, unknown> = { ...base, ...added };
  if (base.properties && added.properties) {
    const inherited = asData(base.properties);
    const refined = mapValues(asData(added.properties), (schema, name) => {
      const isRefined = Object.hasOwn(inherited, name) && inherited[name] !== schema;
      return isRefined ? { allOf: [inherited[name], schema] } : schema;
    });
    merged.properties = { ...inherited, ...refined };
    // The base's example lacks the added fields.
    merged.example = added.example;
    merged.examples = added.examples;
  }
  for (const key of ['required', 'pattern']) {
    if (base[key] && added[key]) merged[key] = [...new Set([base[key], added[key]].flat())];
  }
  return merged;
}
