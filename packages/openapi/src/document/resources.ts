// Schema resources, as JSON Schema calls a schema that has its own base URI and anchors.
import { pathToFileURL } from 'node:url';
import type { Json } from 'one-track-validate/internal';
import { type Kind, kindAt } from './kinds.js';
import { ancestry, type Place } from './place.js';

/** Whether a schema starts a resource. In older drafts, `$id: '#name'` is only an anchor. */
export function hasId(value: Json | undefined): boolean {
  return typeof value?.$id === 'string' && !value.$id.startsWith('#');
}

/** Whether a schema has this anchor, in any of its spellings. */
export function hasAnchor({ $anchor, $dynamicAnchor, $id }: Json, name: string): boolean {
  return $anchor === name || $dynamicAnchor === name || $id === `#${name}`;
}

/** A schema's `$dynamicRef` or `$recursiveRef`. */
export function dynamicRefOf({ $dynamicRef, $recursiveRef }: Json): string | undefined {
  const ref: unknown = $dynamicRef ?? $recursiveRef;
  return typeof ref === 'string' ? ref : undefined;
}

/** The absolute form of a URI reference, without an empty fragment. */
export function resolveUri(reference: string, base: string): string {
  return URL.canParse(reference, base)
    ? new URL(reference, base).href.replace(/#$/, '')
    : reference;
}

/** The URI that references at a place are relative to: its file's, changed by each `$id` around it. */
export function baseOf(place: Place): string {
  return ancestry(place).reduce(
    (base, { value, parent }) => {
      if (hasId(value)) return resolveUri(value.$id, base);
      return !parent && typeof value?.$self === 'string' ? resolveUri(value.$self, base) : base;
    },
    pathToFileURL(place.file ?? 'apiDoc').href,
  );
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
