import { type Json, mapValues, pick } from 'one-track-validate/internal';

/** A Discriminator Object with each schema that it names replaced, or dropped for `undefined`. */
export function mapTargets(discriminator: Json, to: (ref: string) => string | undefined): Json {
  const { mapping, defaultMapping } = discriminator;
  if (!mapping && !defaultMapping) return discriminator;
  return pick({
    ...discriminator,
    mapping: mapping && pick(mapValues(mapping, to)),
    defaultMapping: defaultMapping && to(defaultMapping),
  });
}

/** The references of the schemas that extend a parent through `allOf`, the nearest first. */
export function heirsOf(parent: string, schemas: (readonly [ref: string, Json])[]): string[] {
  const family = new Set([parent]);
  for (const member of family) {
    for (const [ref, schema] of schemas) {
      if (schema?.allOf?.some((part: Json) => part?.$ref === member)) family.add(ref);
    }
  }
  return [...family].slice(1);
}
