import { dirname, extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isObject, type Json, lazy, own } from '../values.js';
import { decodeIfValid, keysOf, toPointer } from './pointer.js';
import { isDataFile, isFile, readData, readText } from './read.js';

/** A value, and where it was written. */
export interface Place {
  readonly value: Json[string];
  /** `undefined` in a document that was given as an object. */
  readonly file: string | undefined;
  readonly parent?: Place;
  readonly key?: string;
}

/** The files of one document. It finds what a `$ref` names, and reads nothing but local files. */
export class Sources {
  readonly root: Place;
  readonly #files = new Map<string | undefined, Place>();
  /** Where the parts that a folder merged into the root were written. */
  readonly #homes = new Map<unknown, Place>();
  readonly #identified = lazy(() => this.#search(this.root, '$id'));

  constructor(value: unknown, file?: string) {
    this.root = { value, file };
    this.#files.set(file, this.root);
  }

  /** The top of a file, which is read once. */
  open(file: string): Place {
    let top = this.#files.get(file);
    if (!top) {
      top = { value: extname(file) && !isDataFile(file) ? readText(file) : readData(file), file };
      this.#files.set(file, top);
    }
    return top;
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
    const [address = '', ...rest] = ref.split('#');
    const fragment = rest.join('#');
    for (const top of this.#topsFor(address, from)) {
      const found = /^[^/]/.test(fragment)
        ? this.#search(top, '$anchor').find(({ value }) => value.$anchor === fragment)
        : this.#descend(top, keysOf(fragment), [...via, from.value]);
      if (found?.value !== undefined) return found;
    }
    throw failureAt(from, `The $ref "${ref}" names nothing`);
  }

  /** The place itself or, if it holds a reference, where the chain of references ends. */
  follow(place: Place, via: readonly unknown[] = []): Place {
    if (!isRef(place.value)) return place;
    return this.follow(this.locate(place.value.$ref, place, via), [...via, place.value]);
  }

  #descend(top: Place, keys: readonly string[], via: readonly unknown[]): Place {
    return keys.reduce((place, key) => {
      const inner = this.enter(place, key);
      return inner.value === undefined ? this.enter(this.follow(place, via), key) : inner;
    }, top);
  }

  /** Where a fragment is looked for, in order. */
  #topsFor(address: string, from: Place): Place[] {
    let resource: Place | undefined = from;
    while (resource && typeof resource.value?.$id !== 'string') resource = resource.parent;
    // A file of a folder writes `#/definitions/Pet` for what the merged document holds.
    if (!address) return [resource ?? [], this.#files.get(from.file) ?? [], this.root].flat();
    const base: string | undefined = resource?.value.$id;
    const id = URL.canParse(address, base) ? new URL(address, base).href : address;
    const identified = this.#identified().find(({ value }) => value.$id === id);
    if (identified) return [identified];
    const isFileUrl = address.startsWith('file:///');
    if (!isFileUrl && /^([a-z][a-z\d+.-]+:|[/\\]{2})/i.test(decodeIfValid(address))) {
      throw failureAt(
        from,
        `The $ref "${address}" is not fetched. Save a copy, and name that file`,
      );
    }
    const folder = from.file === undefined ? '' : dirname(from.file);
    const file = isFileUrl ? fileURLToPath(address) : resolve(folder, decodeIfValid(address));
    if (isFile(file)) return [this.open(file)];
    throw failureAt(from, `The $ref "${address}" names the file ${file}, which does not exist`);
  }

  #search(top: Place, field: string): Place[] {
    const places = [top];
    const seen = new Set<unknown>();
    for (const place of places) {
      for (const [key, child] of Object.entries(place.value ?? {})) {
        if (typeof child !== 'object' || child === null || seen.has(child)) continue;
        seen.add(child);
        places.push(this.enter(place, key));
      }
    }
    return places.filter(({ value }) => typeof value?.[field] === 'string');
  }
}

/** Whether a value is a reference. A property that is named `$ref` holds a schema, not text. */
export function isRef(value: unknown): value is Json & { $ref: string } {
  return isObject(value) && typeof value.$ref === 'string';
}

/** An error that names the file and the place in it. */
export function failureAt(place: Place, problem: string): Error {
  const keys: string[] = [];
  for (let at = place; at.parent; at = at.parent) keys.unshift(at.key as string);
  return new Error(`${place.file ?? 'apiDoc'} at #${toPointer(...keys)}: ${problem}`);
}
