import { parse } from 'node:path';
import { isExtension, isObject, type Json, toRef } from 'one-track-validate/internal';
import { type DynamicScope, DynamicScopes, EMPTY_SCOPE, isSameScope } from './dynamic-scope.js';
import { type Kind, kindAt, mapChildren } from './kinds.js';
import { mapTargets } from './mapping.js';
import { freeName } from './names.js';
import { failureAt, isRef, type Place } from './place.js';
import { dynamicRefOf } from './resources.js';
import type { Sources } from './sources.js';

const MAX_DEPTH = 200;
/** The depth of an operation or a component. All that is inside one comes from the same file. */
const ENTRY_DEPTH = 3;
/** Dynamic anchors can combine in exponentially many ways, and each takes a copy. */
const MAX_COPIES = 1000;

/** A schema that becomes a component, with the dynamic scope in which it is read. */
interface NewSchema {
  readonly name: string;
  readonly ref: string;
  readonly place: Place;
  readonly scope: DynamicScope;
}

/**
 * Joins the sources into one document in which each `$ref` names a component of that document.
 * A schema from anywhere else becomes a component, and anything else is put in place.
 *
 * Written by hand because a general resolver took longer on a 13 MB document than the whole load may.
 */
export function bundle(sources: Sources): Json {
  const plain = new Bundle(sources);
  const document = plain.build();
  // Few documents have dynamic references, so only those pay for tracking their scopes.
  return plain.hasDynamicRefs ? new Bundle(sources, new DynamicScopes(sources)).build() : document;
}

class Bundle {
  hasDynamicRefs = false;
  readonly #scopes: DynamicScopes | undefined;
  readonly #sources: Sources;
  readonly #isSwagger: boolean;
  readonly #schemaKeys: string[];
  readonly #schemaPrefix: string;
  readonly #schemaNames = new Set<string>();
  /** Every component by its `$ref`, and each `$ref` by the component's value. */
  readonly #places = new Map<string, Place>();
  readonly #refByValue = new Map<unknown, string>();
  /** Components such as `Pet: { $ref: pet.yaml }`, which give their name to what they refer to. */
  readonly #namers = new Set<unknown>();
  readonly #newSchemas: NewSchema[] = [];
  /** The copies of each schema that were made for a dynamic scope. */
  readonly #copies = new Map<unknown, NewSchema[]>();
  readonly #beingInlined = new Set<unknown>();

  constructor(sources: Sources, scopes?: DynamicScopes) {
    this.#scopes = scopes;
    this.#sources = sources;
    this.#isSwagger = 'swagger' in sources.root.value;
    this.#schemaKeys = this.#isSwagger ? ['definitions'] : ['components', 'schemas'];
    this.#schemaPrefix = toRef(...this.#schemaKeys, '');
  }

  build(): Json {
    this.#nameComponents();
    const document = this.#visit(this.#sources.root, 'object', 0, EMPTY_SCOPE);
    if (this.#newSchemas.length === 0) return document;
    const added: Json = {};
    // The list grows while it is read.
    for (const { name, place, scope } of this.#newSchemas) {
      added[name] = this.#visit(place, 'schema', 0, scope);
    }
    const { definitions, components } = document;
    if (this.#isSwagger) return { ...document, definitions: { ...definitions, ...added } };
    const schemas = { ...components?.schemas, ...added };
    return { ...document, components: { ...components, schemas } };
  }

  #nameComponents(): void {
    const sources = this.#sources;
    const at = (keys: string[]): Place =>
      keys.reduce((place, key) => sources.follow(sources.enter(place, key)), sources.root);
    const namesAt = (place: Place): string[] =>
      isObject(place.value) ? Object.keys(place.value) : [];
    const kinds = (): string[] => namesAt(at(['components'])).filter((key) => !isExtension(key));
    const sections = this.#isSwagger
      ? [['definitions'], ['parameters'], ['responses']]
      : kinds().map((kind) => ['components', kind]);
    for (const keys of sections) {
      const section = at(keys);
      for (const name of namesAt(section)) {
        this.#places.set(toRef(...keys, name), sources.enter(section, name));
      }
    }
    for (const name of namesAt(at(this.#schemaKeys))) this.#schemaNames.add(name);
    for (const [ref, { value }] of this.#places) this.#name(value, ref);
    for (const [ref, place] of this.#places) {
      if (!isRef(place.value)) continue;
      sources.follow(place);
      const target = sources.locate(place.value.$ref, place).value;
      const isBare = Object.keys(place.value).length === 1;
      if (isBare && this.#name(target, ref)) this.#namers.add(place.value);
    }
  }

  #name(value: unknown, ref: string): boolean {
    if (!isObject(value) || this.#refByValue.has(value)) return false;
    this.#refByValue.set(value, ref);
    return true;
  }

  #visit(place: Place, kind: Kind, depth: number, outer: DynamicScope): Json {
    const node = place.value;
    if (typeof node !== 'object' || node === null) return node;
    if (depth > MAX_DEPTH) {
      throw new Error(
        `${place.file ?? 'apiDoc'} is nested more than ${MAX_DEPTH} levels deep, or contains ` +
          'itself. Write a recursive schema with $ref',
      );
    }
    const mayBeSkipped =
      depth === ENTRY_DEPTH && !this.#scopes && place.file === this.#sources.root.file;
    if (mayBeSkipped && this.#isBundled(node, kind, depth)) return node;
    const scope = this.#scopes && kind === 'schema' ? this.#scopes.enter(outer, place) : outer;
    const visited = mapChildren(node, (child, key) => {
      // A Swagger example is the value itself, not an Example Object.
      if (this.#isSwagger && key === 'examples' && kind === 'entry') return child;
      const inner = kindAt(kind, node, key);
      if (inner === 'data') return child;
      const childPlace = this.#sources.enter(place, key);
      if (kind === 'schema' && key === 'discriminator') return this.#discriminator(childPlace);
      return this.#visit(childPlace, inner, depth + 1, scope);
    });
    const linked =
      typeof node.$ref === 'string' ? this.#reference(visited, place, kind, depth, scope) : visited;
    const isDynamic = kind === 'schema' && dynamicRefOf(node) !== undefined;
    return isDynamic ? this.#dynamicReference(linked, place, scope) : linked;
  }

  /** Whether `#visit` would change nothing in a node. This allocates nothing, so it is far quicker. */
  #isBundled(node: Json, kind: Kind, depth: number): boolean {
    if (depth > MAX_DEPTH) return false;
    for (const key in node) {
      const child = node[key];
      if (typeof child === 'string') {
        if (key === '$dynamicRef' || key === '$recursiveRef') return false;
        if (key === '$ref' && !(this.#places.has(child) && this.#suits(child, kind))) return false;
      } else if (typeof child === 'object' && child !== null) {
        if (key === 'discriminator') return false;
        const inner = kindAt(kind, node, key);
        if (inner !== 'data' && !this.#isBundled(child, inner, depth + 1)) return false;
      }
    }
    return true;
  }

  /** A dynamic reference that names nothing stays, and fails only the operations that use it. */
  #dynamicReference(node: Json, place: Place, scope: DynamicScope): Json {
    this.hasDynamicRefs = true;
    const target = this.#scopes?.target(place, scope);
    if (!target || target.value === place.value) return node;
    const { $dynamicRef, $recursiveRef, ...rest } = node;
    const $ref = this.#schemaRef(target, place, scope);
    return rest.$ref ? { ...rest, allOf: [...(rest.allOf ?? []), { $ref }] } : { ...rest, $ref };
  }

  #reference(node: Json, place: Place, kind: Kind, depth: number, scope: DynamicScope): Json {
    const { $ref } = node;
    const isInRoot = place.file === this.#sources.root.file;
    if (isInRoot && scope.size === 0 && this.#places.has($ref) && this.#suits($ref, kind))
      return node;
    // An extension may use `$ref` for its own ends, so one that names nothing is left as it is.
    const target =
      kind === 'extension' ? this.#sources.find($ref, place) : this.#sources.locate($ref, place);
    if (!target) return node;
    if (!this.#namers.has(place.value)) {
      const ref =
        kind === 'schema'
          ? this.#schemaRef(target, place, scope)
          : this.#refByValue.get(target.value);
      if (ref && this.#suits(ref, kind)) return { ...node, $ref: ref };
    }
    if (this.#beingInlined.has(place.value)) {
      if (kind === 'extension') return node;
      throw failureAt(place, `The $ref "${$ref}" leads back to itself`);
    }
    this.#beingInlined.add(place.value);
    const inlined = this.#visit(target, kind, depth + 1, scope);
    this.#beingInlined.delete(place.value);
    const { $ref: _, ...siblings } = node;
    return isObject(inlined) ? { ...inlined, ...siblings } : inlined;
  }

  /** Whether a reference to this component may stay in a place of this kind. */
  #suits(ref: string, kind: Kind): boolean {
    return (
      kind === 'extension' || kind === (ref.startsWith(this.#schemaPrefix) ? 'schema' : 'entry')
    );
  }

  /** The `$ref` of a schema, which is made a component if it is not one. */
  #schemaRef(target: Place, from: Place, scope = EMPTY_SCOPE): string {
    if (!isObject(target.value) && typeof target.value !== 'boolean') {
      throw failureAt(from, 'The $ref names something that is not a schema');
    }
    if (this.#scopes?.changes(scope, target)) return this.#copyRef(target, from, scope);
    const known = this.#refByValue.get(target.value);
    if (known?.startsWith(this.#schemaPrefix)) return known;
    const { ref } = this.#addSchema(target, EMPTY_SCOPE);
    this.#refByValue.set(target.value, ref);
    return ref;
  }

  /** The `$ref` of the copy of a schema that is read in this dynamic scope. */
  #copyRef(target: Place, from: Place, scope: DynamicScope): string {
    const copies = this.#copies.get(target.value) ?? [];
    const known = copies.find((other) => isSameScope(other.scope, scope));
    if (known) return known.ref;
    if (copies.length === MAX_COPIES) {
      throw failureAt(from, `The schema is used in more than ${MAX_COPIES} dynamic scopes`);
    }
    const copy = this.#addSchema(target, scope);
    this.#copies.set(target.value, [...copies, copy]);
    return copy.ref;
  }

  #addSchema(place: Place, scope: DynamicScope): NewSchema {
    this.#sources.follow(place);
    const name = freeName(place.key ?? parse(place.file ?? '').name, this.#schemaNames);
    const added = { name, ref: toRef(...this.#schemaKeys, name), place, scope };
    this.#newSchemas.push(added);
    return added;
  }

  /** A mapping holds references or names. One that names nothing could select nothing, and is dropped. */
  #discriminator(place: Place): Json {
    return mapTargets(place.value, (target) => {
      const isName = this.#schemaNames.has(target);
      const ref = isName ? toRef(...this.#schemaKeys, target) : String(target);
      if (this.#places.has(ref)) return ref;
      const found = this.#sources.find(ref, place);
      return isObject(found?.value) ? this.#schemaRef(found, place) : undefined;
    });
  }
}
