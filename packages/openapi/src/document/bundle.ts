import { parse } from 'node:path';
import { isExtension, isObject, type Json, mapValues } from '../values.js';
import { type Kind, kindAt, mapChildren } from './kinds.js';
import { freeName } from './names.js';
import { toRef } from './pointer.js';
import { failureAt, isRef, type Place, type Sources } from './sources.js';

const MAX_DEPTH = 200;

/**
 * Joins the sources into one document in which each `$ref` names a component of that document.
 * A schema from anywhere else becomes a component, and anything else is put in place.
 *
 * Written by hand because a general resolver took longer on a 13 MB document than the whole load may.
 */
export function bundle(sources: Sources): Json {
  return new Bundle(sources).build();
}

class Bundle {
  readonly #sources: Sources;
  readonly #isSwagger: boolean;
  readonly #schemaKeys: string[];
  readonly #schemaPrefix: string;
  readonly #schemaNames = new Set<string>();
  /** The `$ref` of every component, and the same by the component's value. */
  readonly #refs = new Set<string>();
  readonly #refByValue = new Map<unknown, string>();
  /** Components such as `Pet: { $ref: pet.yaml }`, which give their name to what they refer to. */
  readonly #namers = new Set<unknown>();
  readonly #newSchemas: [name: string, place: Place][] = [];
  readonly #beingInlined = new Set<unknown>();

  constructor(sources: Sources) {
    this.#sources = sources;
    this.#isSwagger = 'swagger' in sources.root.value;
    this.#schemaKeys = this.#isSwagger ? ['definitions'] : ['components', 'schemas'];
    this.#schemaPrefix = toRef(...this.#schemaKeys, '');
  }

  build(): Json {
    this.#nameComponents();
    const document = this.#visit(this.#sources.root, 'object', 0);
    if (this.#newSchemas.length === 0) return document;
    const added: Json = {};
    // The list grows while it is read.
    for (const [name, place] of this.#newSchemas) added[name] = this.#visit(place, 'schema', 0);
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
    const sections = this.#isSwagger
      ? [['definitions'], ['parameters'], ['responses']]
      : namesAt(at(['components'])).flatMap((key) =>
          isExtension(key) ? [] : [['components', key]],
        );
    const components = sections.flatMap((keys) => {
      const section = at(keys);
      return namesAt(section).map(
        (name) => [toRef(...keys, name), sources.enter(section, name)] as const,
      );
    });
    for (const name of namesAt(at(this.#schemaKeys))) this.#schemaNames.add(name);
    for (const [ref, { value }] of components) {
      this.#refs.add(ref);
      this.#name(value, ref);
    }
    for (const [ref, place] of components) {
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

  #visit(place: Place, kind: Kind, depth: number): Json {
    const node = place.value;
    if (typeof node !== 'object' || node === null) return node;
    if (depth > MAX_DEPTH) {
      throw new Error(
        `${place.file ?? 'apiDoc'} is nested more than ${MAX_DEPTH} levels deep, or contains ` +
          'itself. Write a recursive schema with $ref',
      );
    }
    const visited = mapChildren(node, (child, key) => {
      // A Swagger example is the value itself, not an Example Object.
      const inner =
        this.#isSwagger && key === 'examples' && kind === 'entry'
          ? 'data'
          : kindAt(kind, node, key);
      if (inner === 'data') return child;
      const childPlace = this.#sources.enter(place, key);
      if (kind === 'schema' && key === 'discriminator') return this.#discriminator(childPlace);
      return this.#visit(childPlace, inner, depth + 1);
    });
    return typeof node.$ref === 'string' ? this.#reference(visited, place, kind, depth) : visited;
  }

  #reference(node: Json, place: Place, kind: Kind, depth: number): Json {
    const { $ref } = node;
    const isInRoot = place.file === this.#sources.root.file;
    if (isInRoot && this.#refs.has($ref) && this.#suits($ref, kind)) return node;
    const target =
      kind === 'extension' ? this.#locateIfWanted($ref, place) : this.#sources.locate($ref, place);
    if (!target) return node;
    if (!this.#namers.has(place.value)) {
      const ref =
        kind === 'schema' ? this.#schemaRef(target, place) : this.#refByValue.get(target.value);
      if (ref && this.#suits(ref, kind)) return { ...node, $ref: ref };
    }
    if (this.#beingInlined.has(place.value)) {
      if (kind === 'extension') return node;
      throw failureAt(place, `The $ref "${$ref}" leads back to itself`);
    }
    this.#beingInlined.add(place.value);
    const inlined = this.#visit(target, kind, depth + 1);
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

  /** An extension may use `$ref` for its own ends, so one that names nothing is left as it is. */
  #locateIfWanted(ref: string, place: Place): Place | undefined {
    try {
      return this.#sources.locate(ref, place);
    } catch {
      return undefined;
    }
  }

  /** The `$ref` of a schema, which is made a component if it is not one. */
  #schemaRef(target: Place, from: Place): string {
    const known = this.#refByValue.get(target.value);
    if (known?.startsWith(this.#schemaPrefix)) return known;
    if (!isObject(target.value) && typeof target.value !== 'boolean') {
      throw failureAt(from, 'The $ref names something that is not a schema');
    }
    this.#sources.follow(target);
    const name = freeName(target.key ?? parse(target.file ?? '').name, this.#schemaNames);
    const ref = toRef(...this.#schemaKeys, name);
    this.#refByValue.set(target.value, ref);
    this.#newSchemas.push([name, target]);
    return ref;
  }

  /** The values of a mapping are references too, or else names of schemas. */
  #discriminator(place: Place): Json {
    if (!place.value.mapping) return place.value;
    const mapping = mapValues(place.value.mapping, (target: string) => {
      const ref = this.#schemaNames.has(target)
        ? toRef(...this.#schemaKeys, target)
        : String(target);
      return this.#refs.has(ref) ? ref : this.#schemaRef(this.#sources.locate(ref, place), place);
    });
    return { ...place.value, mapping };
  }
}
