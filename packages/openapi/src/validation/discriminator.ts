import { type Json, type Shape, valuesOf } from 'one-track-validate/internal';
import { heirsOf } from '../document/mapping.js';
import { isRef } from '../document/place.js';
import type { Component, Components } from '../upgrade/components.js';

/** One schema of a `oneOf` or `anyOf` that has a discriminator. */
export interface Branch {
  readonly schema: Json;
  /** The values of the discriminating property that select this schema. */
  readonly tags: unknown[];
  /** Whether this is the `defaultMapping`, which an absent or unknown value selects. */
  readonly isDefault: boolean;
  /** Whether the schema rejects an object that lacks the discriminating property. */
  readonly requiresTag: boolean;
}

/**
 * Works out which value of a discriminator's property selects which of the listed schemas. Returns
 * `undefined` if a value would select two schemas, or if a schema could never be selected.
 */
export function branchesOf(
  parent: Json,
  listed: Json[],
  components: Components,
): Branch[] | undefined {
  const { propertyName, defaultMapping } = parent.discriminator;
  if (typeof propertyName !== 'string') return undefined;
  const isAlwaysRequired = components.shapeOf(parent).requires(propertyName);
  const branches = listed.map((schema): Branch => {
    const shape = components.shapeOf(schema);
    const name = isRef(schema) ? components.at(schema.$ref).writtenName : undefined;
    const allowed = allowedValues(shape, propertyName);
    return {
      schema,
      tags: tagsOf(schema, name, allowed, parent.discriminator.mapping ?? {}),
      isDefault: defaultMapping !== undefined && defaultMapping === schema.$ref,
      requiresTag: isAlwaysRequired || shape.requires(propertyName),
    };
  });
  const tags = branches.flatMap((branch) => branch.tags);
  const isUnambiguous =
    tags.length > 0 &&
    new Set(tags).size === tags.length &&
    branches.every((branch) => branch.tags.length > 0 || branch.isDefault);
  return isUnambiguous ? branches : undefined;
}

/** The components that have a discriminator but no `oneOf` or `anyOf`, each with those that extend it. */
export function familiesOf(components: Components): Map<Component, Component[]> {
  const schemas = components.in('schemas');
  const children = schemas
    .filter(({ written }) => Array.isArray(written?.allOf))
    .map(({ writtenRef, written }) => [writtenRef, written] as const);
  const families = new Map<Component, Component[]>();
  for (const parent of schemas) {
    const { discriminator, oneOf, anyOf } = parent.written ?? {};
    if (!discriminator || oneOf || anyOf) continue;
    const mapped = Object.values<string>(discriminator.mapping ?? {});
    const refs = [parent.ref, ...heirsOf(parent.writtenRef, children), ...mapped];
    const family = new Set(refs.map((ref) => components.at(ref)));
    if (family.size > 1) families.set(parent, [...family].slice(1));
  }
  return families;
}

/** The branches of a parent: its heirs, and itself for the other values of its `enum`. */
export function heirBranches(
  parent: Component,
  heirs: Component[],
  { propertyName, mapping = {}, defaultMapping }: Json,
  components: Components,
): Branch[] {
  const allowedIn = ({ ref }: Component): unknown[] =>
    allowedValues(components.shapeOf({ $ref: ref }), propertyName);
  const inherited = allowedIn(parent);
  const taken = new Set<unknown>();
  // A value belongs to the nearest heir that claims it, so the parent comes last.
  return [...heirs, parent].map((member) => {
    const { ref, written, writtenName } = member;
    const schema = { $ref: ref };
    const name = written['x-discriminator-value'] ?? written['x-ms-discriminator-value'];
    const allowed = allowedIn(member);
    const isOwn = allowed.length !== inherited.length || Object.values(mapping).includes(ref);
    const claimed = tagsOf(schema, name ?? writtenName, isOwn ? allowed : [], mapping);
    const tags = [...claimed, ...(member === parent ? inherited : [])].filter(
      (tag) => !taken.has(tag) && taken.add(tag),
    );
    return { schema, tags, isDefault: ref === defaultMapping, requiresTag: member !== parent };
  });
}

/** A schema is selected by its entries in `mapping`, else by its own `enum`, else by its name. */
function tagsOf(
  schema: Json,
  name: string | undefined,
  allowed: unknown[],
  mapping: Json,
): unknown[] {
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
  name: string,
  branches: Branch[],
  keyword: string,
  translate: (schema: Json) => unknown,
): Json {
  const hasTag = (tags: unknown[]): Json => ({
    required: [name],
    properties: { [name]: { enum: tags } },
  });
  const tagged = branches.filter(({ tags, isDefault }) => tags.length > 0 && !isDefault);
  const known = hasTag(tagged.flatMap(({ tags }) => tags));
  const fallback = branches.find(({ isDefault }) => isDefault);
  const untagged = branches.flatMap(({ schema, requiresTag }) => (requiresTag ? [] : [schema]));
  let otherwise = known;
  if (fallback) {
    otherwise = { if: known, else: translate(fallback.schema) };
  } else if (untagged.length > 0) {
    const rule = untagged.length === 1 ? 'allOf' : keyword;
    otherwise = when({ required: [name] }, known, { [rule]: untagged.map(translate) });
  }
  const selected = tagged.map(({ schema, tags }) =>
    when({ type: 'object', ...hasTag(tags) }, translate(schema)),
  );
  return { type: 'object', allOf: [otherwise, ...selected] };
}

function when(condition: Json, then: unknown, otherwise: unknown = true): Json {
  return { if: condition, then, else: otherwise };
}
