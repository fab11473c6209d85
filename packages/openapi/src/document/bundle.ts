import { parse } from 'node:path';
import { isExtension, isObject, type Json, toRef } from 'one-track-validate/internal';
import { cached } from '../lazy.js';
import type { DynamicScope } from './dynamic-scope.js';
import { DynamicScopes, EMPTY_SCOPE, isDynamicRef, isSameScope } from './dynamic-scope.js';
import { type Kind, kindAt, mapChildren } from './kinds.js';
import { mapTargets } from './mapping.js';
import { freeName, refIn } from './names.js';
import { failureAt, isRef, type Place } from './place.js';
import type { Sources } from './sources.js';

const MAX_DEPTH = 200;
/** The depth of an operation or a component. All that is inside one comes from the same file. */
const ENTRY_DEPTH = 3;
/** Dynamic anchors can combine in exponentially many ways, and each takes a copy. */
const MAX_COPIES = 1000;

/**
 * Joins the sources into one document in which each `$ref` names a component of that document.
 * A schema from anywhere else becomes a component, and anything else is put in place.
 *
 * Written by hand because a general resolver took longer on a 13 MB document than the whole load may.
 */
export function bundle(sources: Sources, scopes?: DynamicScopes): Json {
  const { root } = sources;
  const isSwagger = 'swagger' in root.value;
  const schemaPrefix = isSwagger ? '#/definitions/' : '#/components/schemas/';
  const { places, schemaNames, refByValue, namers } = indexComponents(sources, isSwagger);
  /** The schemas that become components, by name, with the dynamic scope in which each is read. */
  const newSchemas = new Map<string, [Place, DynamicScope]>();
  /** The copies of each schema that were made for a dynamic scope. */
  const copies = new Map<unknown, { scope: DynamicScope; ref: string }[]>();
  const beingInlined = new Set<unknown>();
  let hasDynamicRefs = false;

  function visit(place: Place, kind: Kind, depth: number, outer: DynamicScope): Json {
    const node = place.value;
    if (typeof node !== 'object' || node === null) return node;
    if (depth > MAX_DEPTH) {
      throw new Error(
        `${place.file ?? 'apiDoc'} is nested more than ${MAX_DEPTH} levels deep, or contains ` +
          'itself. Write a recursive schema with $ref',
      );
    }
    const mayBeSkipped = depth === ENTRY_DEPTH && !scopes && place.file === root.file;
    if (mayBeSkipped && isBundled(node, kind, depth)) return node;
    const scope = scopes && kind === 'schema' ? scopes.enter(outer, place) : outer;
    const visited = mapChildren(node, (child, key) => {
      const inner = kindAt(kind, node, key);
      // A Swagger example is the value itself, not an Example Object.
      if (inner === 'data' || (isSwagger && key === 'examples' && kind === 'entry')) return child;
      const childPlace = sources.enter(place, key);
      if (kind === 'schema' && key === 'discriminator') return discriminator(childPlace);
      return visit(childPlace, inner, depth + 1, scope);
    });
    const linked =
      typeof node.$ref === 'string' ? reference(visited, place, kind, depth, scope) : visited;
    if (kind !== 'schema' || !isDynamicRef(node)) return linked;
    hasDynamicRefs = true;
    // A dynamic reference that names nothing stays, and fails only the operations that use it.
    const target = scopes?.target(place, scope);
    if (!target || target.value === node) return linked;
    const { $dynamicRef, $recursiveRef, ...rest } = linked;
    const $ref = schemaRef(target, place, scope);
    return rest.$ref ? { ...rest, allOf: [...(rest.allOf ?? []), { $ref }] } : { ...rest, $ref };
  }

  /** Whether `visit` would change nothing in a node. This needs no places, so it is far quicker. */
  function isBundled(node: Json, kind: Kind, depth: number): boolean {
    if (typeof node !== 'object' || node === null || kind === 'data') return true;
    if (depth > MAX_DEPTH) return false;
    // `for…in` would make a string of each index.
    if (Array.isArray(node)) return areBundled(node, kindAt(kind, node, ''), depth + 1);
    for (const key in node) {
      const child = node[key];
      if (typeof child === 'object') {
        if (key === 'discriminator') return false;
        if (!isBundled(child, kindAt(kind, node, key), depth + 1)) return false;
      } else if (typeof child === 'string') {
        if (key === '$dynamicRef' || key === '$recursiveRef') return false;
        if (key === '$ref' && !(places.has(child) && suits(child, kind))) return false;
      }
    }
    return true;
  }

  function areBundled(items: Json[], kind: Kind, depth: number): boolean {
    return items.every((item) => isBundled(item, kind, depth));
  }

  function reference(
    node: Json,
    from: Place,
    kind: Kind,
    depth: number,
    scope: DynamicScope,
  ): Json {
    const { $ref, ...siblings } = node;
    const isPlain = from.file === root.file && scope.size === 0;
    if (isPlain && places.has($ref) && suits($ref, kind)) return node;
    // An extension may use `$ref` for its own ends, so one that names nothing is left as it is.
    const target = kind === 'extension' ? sources.find($ref, from) : sources.locate($ref, from);
    if (!target) return node;
    if (!namers.has(from.value)) {
      const ref = kind === 'schema' ? schemaRef(target, from, scope) : refByValue.get(target.value);
      if (ref && suits(ref, kind)) return { ...node, $ref: ref };
    }
    if (beingInlined.has(from.value)) {
      if (kind === 'extension') return node;
      throw failureAt(from, `The $ref "${$ref}" leads back to itself`);
    }
    beingInlined.add(from.value);
    const inlined = visit(target, kind, depth + 1, scope);
    beingInlined.delete(from.value);
    return isObject(inlined) ? { ...inlined, ...siblings } : inlined;
  }

  /** Whether a reference to this component may stay in a place of this kind. */
  function suits(ref: string, kind: Kind): boolean {
    return kind === 'extension' || kind === (ref.startsWith(schemaPrefix) ? 'schema' : 'entry');
  }

  /** The `$ref` of a schema or of its copy for a dynamic scope, which is made a component if need be. */
  function schemaRef(target: Place, from: Place, scope = EMPTY_SCOPE): string {
    const { value, key, file = '' } = target;
    if (!isObject(value) && typeof value !== 'boolean') {
      throw failureAt(from, 'The $ref names something that is not a schema');
    }
    const made = scopes?.changes(scope, target) ? cached(copies, value, () => []) : undefined;
    const known = made
      ? made.find((copy) => isSameScope(copy.scope, scope))?.ref
      : refByValue.get(value);
    if (known && suits(known, 'schema')) return known;
    if (made?.length === MAX_COPIES) {
      throw failureAt(from, `The schema is used in more than ${MAX_COPIES} dynamic scopes`);
    }
    sources.follow(target);
    const name = freeName(key ?? parse(file).name, schemaNames);
    const ref = schemaPrefix + name;
    newSchemas.set(name, [target, made ? scope : EMPTY_SCOPE]);
    if (made) made.push({ scope, ref });
    else refByValue.set(value, ref);
    return ref;
  }

  /** A mapping holds references or names. One that names nothing could select nothing, and is dropped. */
  function discriminator(place: Place): Json {
    return mapTargets(place.value, (target) => {
      const ref = schemaNames.has(target) ? refIn(schemaPrefix, target) : String(target);
      if (places.has(ref)) return ref;
      const found = sources.find(ref, place);
      return isObject(found?.value) ? schemaRef(found, place) : undefined;
    });
  }

  const document = visit(root, 'object', 0, EMPTY_SCOPE);
  const added: Json = {};
  // The map grows while it is read.
  for (const [name, [place, scope]] of newSchemas) added[name] = visit(place, 'schema', 0, scope);
  // Few documents have dynamic references, so only those pay for tracking their scopes.
  if (hasDynamicRefs && !scopes) return bundle(sources, new DynamicScopes(sources));
  if (newSchemas.size === 0) return document;
  const { definitions, components } = document;
  if (isSwagger) return { ...document, definitions: { ...definitions, ...added } };
  const schemas = { ...components?.schemas, ...added };
  return { ...document, components: { ...components, schemas } };
}

interface ComponentIndex {
  /** Every component by its `$ref`, and each `$ref` by the component's value. */
  places: Map<string, Place>;
  refByValue: Map<unknown, string>;
  schemaNames: Set<string>;
  /** Components such as `Pet: { $ref: pet.yaml }`, which give their name to what they refer to. */
  namers: Set<unknown>;
}

/** The components that the document has before it is bundled. */
function indexComponents(sources: Sources, isSwagger: boolean): ComponentIndex {
  const at = (parent: Place, key: string): Place => sources.follow(sources.enter(parent, key));
  const namesAt = ({ value }: Place): string[] => (isObject(value) ? Object.keys(value) : []);
  const top = isSwagger ? sources.root : at(sources.root, 'components');
  const sections = isSwagger ? ['definitions', 'parameters', 'responses'] : namesAt(top);
  const places = new Map<string, Place>();
  const refByValue = new Map<unknown, string>();
  const namers = new Set<unknown>();
  const isUnnamed = (value: unknown): boolean => isObject(value) && !refByValue.has(value);
  for (const key of sections.filter((key) => !isExtension(key))) {
    const section = at(top, key);
    const prefix = isSwagger ? toRef(key, '') : toRef('components', key, '');
    for (const name of namesAt(section)) {
      const ref = refIn(prefix, name);
      const place = sources.enter(section, name);
      places.set(ref, place);
      if (isUnnamed(place.value)) refByValue.set(place.value, ref);
    }
  }
  for (const [ref, place] of places) {
    if (!isRef(place.value)) continue;
    sources.follow(place);
    const target = sources.locate(place.value.$ref, place).value;
    if (Object.keys(place.value).length > 1 || !isUnnamed(target)) continue;
    refByValue.set(target, ref);
    namers.add(place.value);
  }
  const schemaNames = new Set(namesAt(at(top, isSwagger ? 'definitions' : 'schemas')));
  return { places, schemaNames, refByValue, namers };
}
