import { type Json, mapValues, pick } from '../json.js';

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
