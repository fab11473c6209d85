import { type Json, type Shape, valuesOf } from 'one-track-validate/internal';
import { isRef } from '../document/place.js';
import type { Component, Components } from '../upgrade/components.js';

/** One schema of a `oneOf` or `anyOf` that has a discriminator. */
interface Branch {
  readonly schema: Json;
  /** The values of the discriminating property that select this schema. */
  readonly tags: unknown[];
  /** Whether the schema rejects an object that lacks the discriminating property. */
  readonly requiresTag: boolean;
}

/**
 * Works out which value of a discriminator's property selects which of the listed schemas. Returns
 * `false` if a value would select two schemas, or if a schema could never be selected.
 */
export function branchesOf(parent: Json, listed: Json[], components: Components): Branch[] | false {
  const { propertyName, mapping } = parent.discriminator ?? {};
  if (typeof propertyName !== 'string') return false;
  const isAlwaysRequired = components.shapeOf(parent).requires(propertyName);
  const branches = listed.map((schema): Branch => {
    const shape = components.shapeOf(schema);
    const name = isRef(schema) ? components.at(schema.$ref).writtenName : undefined;
    const tags = tagsOf(schema, allowedValues(shape, propertyName), mapping ?? {}, name);
    return { schema, tags, requiresTag: isAlwaysRequired || shape.requires(propertyName) };
  });
  const tags = branches.flatMap((branch) => branch.tags);
  const areReachable = branches.every((one) => one.tags.length > 0 || isDefault(one, parent));
  return tags.length > 0 && new Set(tags).size === tags.length && areReachable && branches;
}

/**
 * The branches of a parent: its heirs, and itself for the other values of its `enum`. A value belongs
 * to the first member of the family that claims it, so the nearest heir is first and the parent last.
 */
export function heirBranches(parent: Json, family: Component[], components: Components): Branch[] {
  const { propertyName, mapping = {} } = parent.discriminator;
  const allowedIn = ($ref: unknown) => allowedValues(components.shapeOf({ $ref }), propertyName);
  const inherited = allowedIn(family.at(-1)?.ref);
  const taken = new Set<unknown>();
  return family.map(({ ref, written, writtenName }, index) => {
    const schema = { $ref: ref };
    const name = written['x-discriminator-value'] ?? written['x-ms-discriminator-value'];
    const allowed = allowedIn(ref);
    const isOwn = allowed.length !== inherited.length || Object.values(mapping).includes(ref);
    const isHeir = index < family.length - 1;
    const claimed = tagsOf(schema, isOwn ? allowed : [], mapping, name ?? writtenName);
    if (!isHeir) claimed.push(...inherited);
    const tags = claimed.filter((tag) => !taken.has(tag) && taken.add(tag));
    return { schema, tags, requiresTag: isHeir };
  });
}

/** Whether a branch is the `defaultMapping`, which an absent or unknown value selects. */
function isDefault({ schema }: Branch, { discriminator }: Json): boolean {
  return discriminator.defaultMapping !== undefined && discriminator.defaultMapping === schema.$ref;
}

/** A schema is selected by its entries in `mapping`, else by its own `enum`, else by its name. */
function tagsOf(schema: Json, allowed: unknown[], mapping: Json, name?: string): unknown[] {
  const mapped = Object.keys(mapping).filter((tag) => mapping[tag] === schema.$ref);
  // The keys of a mapping are always strings, while the property may be a number.
  if (mapped.length > 0) {
    return mapped.map((tag) => allowed.find((value) => String(value) === tag) ?? tag);
  }
  if (allowed.length === 1 || (allowed.length > 0 && !allowed.includes(name))) return allowed;
  return name === undefined || Object.hasOwn(mapping, name) ? [] : [name];
}

/** The values that `enum` and `const` allow for a property, if it has either. */
function allowedValues(shape: Shape, name: string): unknown[] {
  const property = shape.properties().get(name);
  const lists = (property?.certain ?? []).map(valuesOf).filter((list) => list !== undefined);
  return (lists[0] ?? []).filter((value) => lists.every((list) => list.includes(value)));
}

/** The rule that a value must pass for the branch it selects. Only that branch reports issues. */
export function selectionRule(
  parent: Json,
  branches: Branch[],
  keyword: string,
  translate: (schema: Json) => unknown,
): Json {
  const name: string = parent.discriminator.propertyName;
  const required = [name];
  const hasTag = (tags: unknown[]): Json => ({ required, properties: { [name]: { enum: tags } } });
  const tagged = branches.filter((branch) => branch.tags.length > 0 && !isDefault(branch, parent));
  const known = hasTag(tagged.flatMap(({ tags }) => tags));
  const fallback = branches.find((branch) => isDefault(branch, parent));
  const untagged = branches.flatMap(({ schema, requiresTag }) => (requiresTag ? [] : [schema]));
  let otherwise = known;
  if (fallback) {
    otherwise = { if: known, else: translate(fallback.schema) };
  } else if (untagged.length > 0) {
    const rule = untagged.length === 1 ? 'allOf' : keyword;
    otherwise = when({ required }, known, { [rule]: untagged.map(translate) });
  }
  const selected = tagged.map(({ schema, tags }) =>
    when({ type: 'object', ...hasTag(tags) }, translate(schema)),
  );
  return { type: 'object', allOf: [otherwise, ...selected] };
}

function when(condition: Json, then: unknown, otherwise: unknown = true): Json {
  return { if: condition, then, else: otherwise };
}
