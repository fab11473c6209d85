import { dirname, extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeIfValid, isObject, type Json, keysOf, own } from 'one-track-validate/internal';
import { cached } from '../lazy.js';
import { baseOf, failureAt, hasId, isRef, type Place, resolveUri, resourceOf } from './place.js';
import { isDataFile, isFile, readData, readText } from './read.js';

/** The keys that hold literal values, unless they are names in one of `NAME_MAPS`. */
const LITERALS = /^(enum|const|examples?)$/;
const NAME_MAPS = /^(properties|patternProperties|\$defs|definitions|schemas)$/;

/** The files of one document. It finds what a `$ref` names, and reads nothing but local files. */
export class Sources {
  readonly root: Place;
  readonly #files = new Map<string | undefined, Place>();
  /** Where the parts that a folder merged into the root were written. */
  readonly #homes = new Map<unknown, Place>();
  /** For the top of each file, the resources in it by their URIs. */
  readonly #resources = new Map<Place, Map<string, Place>>();

  constructor(value: unknown, file?: string) {
    this.root = { value, file };
    this.#files.set(file, this.root);
  }

  /** The top of a file, which is read once. */
  open(file: string): Place {
    const read = extname(file) && !isDataFile(file) ? readText : readData;
    return cached(this.#files, file, () => ({ value: read(file), file }));
  }

  /** Notes that a value, which now stands in the root, was written at this place. */
  adopt(place: Place): void {
    if (isObject(place.value)) this.#homes.set(place.value, place);
  }

  /** The place under a key. */
  enter(parent: Place, key: string): Place {
    const value = typeof parent.value === 'object' ? own(parent.value, key) : undefined;
    return this.#homes.get(value) ?? { value, file: parent.file, parent, key };
  }

  /** What a reference written at `from` names. Throws an error that names the file and the place. */
  locate(ref: string, from: Place, via: readonly unknown[] = []): Place {
    if (via.includes(from.value)) throw failureAt(from, `The $ref "${ref}" leads back to itself`);
    const [uri = '', fragment = ''] = ref.split(/#(.*)/s);
    for (const top of this.#topsFor(uri, fragment, from)) {
      const found = /^[^/]/.test(fragment)
        ? this.#anchor(top, decodeIfValid(fragment))
        : this.#descend(top, keysOf(fragment), [...via, from.value]);
      if (found?.value !== undefined) return found;
    }
    throw failureAt(from, `The $ref "${ref}" names nothing`);
  }

  /** Like `locate`, but returns `undefined` for a reference that names nothing. */
  find(ref: string, from: Place): Place | undefined {
    try {
      return this.locate(ref, from);
    } catch {
      return undefined;
    }
  }

  /**
   * Every object at or below `top`, breadth first, without those that fail the test and all inside
   * them. It does not look inside literal values.
   */
  objectsIn(top: Place, isIncluded: (value: Json) => boolean = () => true): Place[] {
    const places = [top];
    const seen = new Set<unknown>();
    for (const place of places) {
      for (const [key, child] of Object.entries<Json>(place.value ?? {})) {
        if (typeof child !== 'object' || child === null || seen.has(child)) continue;
        if (LITERALS.test(key) && !NAME_MAPS.test(place.key ?? '')) continue;
        seen.add(child);
        if (isIncluded(child)) places.push(this.enter(place, key));
      }
    }
    return places.filter(({ value }) => isObject(value));
  }

  /** The place itself or, if it holds a reference, where the chain of references ends. */
  follow(place: Place, via: readonly unknown[] = []): Place {
    if (!isRef(place.value)) return place;
    return this.follow(this.locate(place.value.$ref, place, via), [...via, place.value]);
  }

  #descend(top: Place, keys: readonly string[], via: readonly unknown[]): Place {
    return keys.reduce((place, key) => {
      const inner = this.enter(place, key);
      if (inner.value !== undefined || via.includes(place.value)) return inner;
      return this.enter(this.follow(place, via), key);
    }, top);
  }

  /** An anchor of the resource itself wins over one of a resource that is embedded in it. */
  #anchor(top: Place, name: string): Place | undefined {
    const isNamed = ({ value }: Place): boolean =>
      value.$anchor === name || value.$dynamicAnchor === name || value.$id === `#${name}`;
    const direct = this.objectsIn(top, (value) => !hasId(value)).find(isNamed);
    return direct ?? this.objectsIn(top).find(isNamed);
  }

  /** Where a fragment is looked for, in order. */
  #topsFor(uri: string, fragment: string, from: Place): Place[] {
    if (!uri) {
      const resource = resourceOf(from);
      // A file of a folder writes `#/definitions/Pet` for what the merged document holds.
      const files = [this.#files.get(from.file) ?? this.root, this.root];
      // A schema that was pasted into a document still writes `#/$defs/name` for its own parts.
      const isPointerIntoFile = fragment.startsWith('/') && !hasId(resource.value);
      return isPointerIntoFile ? [...files, resource] : [resource, ...files];
    }
    const identified = this.#identified(resolveUri(uri, baseOf(from)));
    if (identified) return [identified];
    const isFileUrl = uri.startsWith('file:///');
    if (!isFileUrl && /^([a-z][a-z\d+.-]+:|[/\\]{2})/i.test(decodeIfValid(uri))) {
      throw failureAt(from, `The $ref "${uri}" is not fetched. Save a copy, and name that file`);
    }
    const folder = from.file === undefined ? '' : dirname(from.file);
    const file = isFileUrl ? fileURLToPath(uri) : resolve(folder, decodeIfValid(uri));
    if (isFile(file)) return [this.open(file)];
    // Authors also repeat a relative `$id` as it is, wherever the reference stands.
    const literal = this.#identified(resolveUri(uri, baseOf(this.root)));
    if (literal) return [literal];
    throw failureAt(from, `The $ref "${uri}" names the file ${file}, which does not exist`);
  }

  /** The schema whose `$id`, or the document whose `$self`, is this URI. */
  #identified(uri: string): Place | undefined {
    const isNamed = ({ value, parent }: Place): boolean => hasId(value) || (!parent && value.$self);
    for (const top of this.#files.values()) {
      const resources = cached(this.#resources, top, () => {
        const named = isObject(top.value) ? this.objectsIn(top).filter(isNamed) : [];
        return new Map(named.reverse().map((place) => [baseOf(place), place]));
      });
      if (resources.has(uri)) return resources.get(uri);
    }
    return undefined;
  }
}
