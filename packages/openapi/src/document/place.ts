// Where a value was written: in which file, and in which resource, as JSON Schema calls a schema
// that has its own base URI and anchors.
import { pathToFileURL } from 'node:url';
import { isObject, type Json, toPointer } from 'one-track-validate/internal';
import { type Kind, kindAt } from './kinds.js';

/** A value, and where it was written. */
export interface Place {
  readonly value: Json[string];
  /** `undefined` in a document that was given as an object. */
  readonly file: string | undefined;
  readonly parent?: Place;
  readonly key?: string;
}

/** Whether a value is a reference. A property that is named `$ref` holds a schema, not a string. */
export function isRef(value: unknown): value is Json & { $ref: string } {
  return isObject(value) && typeof value.$ref === 'string';
}

/** An error that names the file and the place in it. */
export function failureAt(place: Place, message: string): Error {
  const keys = ancestry(place).flatMap(({ key }) => key ?? []);
  return new Error(`${place.file ?? 'apiDoc'} at #${toPointer(...keys)}: ${message}`);
}

/** Whether a schema starts a resource. In older drafts, `$id: '#name'` is only an anchor. */
export function hasId(value: Json | undefined): boolean {
  return typeof value?.$id === 'string' && !value.$id.startsWith('#');
}

/** The absolute form of a URI reference, without an empty fragment. */
export function resolveUri(uri: string, base: string): string {
  return URL.canParse(uri, base) ? new URL(uri, base).href.replace(/#$/, '') : uri;
}

/** The URI that references at a place are relative to: its file's, changed by each `$id` around it. */
export function baseOf({ value, file, parent }: Place): string {
  const base = parent ? baseOf(parent) : pathToFileURL(file ?? 'apiDoc').href;
  if (hasId(value)) return resolveUri(value.$id, base);
  return !parent && typeof value?.$self === 'string' ? resolveUri(value.$self, base) : base;
}

/**
 * The resource that a place belongs to: the nearest schema with an `$id`. Without one, it is the
 * outermost schema in an OpenAPI document, and the top of any other file.
 */
export function resourceOf(place: Place): Place {
  const places = ancestry(place);
  const identified = places.findLast(({ value }) => hasId(value));
  if (identified) return identified;
  const [top = place, ...inner] = places;
  if (top.value?.openapi === undefined && top.value?.swagger === undefined) return top;
  let kind: Kind = 'object';
  for (const step of inner) {
    kind = kindAt(kind, step.parent?.value, step.key as string);
    if (kind === 'schema') return step;
  }
  return top;
}

/** The places from the top of a file down to this one. */
function ancestry(place: Place): Place[] {
  return place.parent ? [...ancestry(place.parent), place] : [place];
}
