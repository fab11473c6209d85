import { isObject, type Json, toPointer } from 'one-track-validate/internal';

/** A value, and where it was written. */
export interface Place {
  readonly value: Json[string];
  /** `undefined` in a document that was given as an object. */
  readonly file: string | undefined;
  readonly parent?: Place;
  readonly key?: string;
}

/** The places from the top of a file down to this one. */
export function ancestry(place: Place): Place[] {
  return place.parent ? [...ancestry(place.parent), place] : [place];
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
