import { isObject, type Json, pick } from 'one-track-validate/internal';
import { type Kind, kindAt, mapChildren } from '../document/kinds.js';
import { mapTargets } from '../document/mapping.js';

/** Gives the reference to use in place of one, or nothing to drop it. */
export type Redirect = (ref: string) => string | undefined;

/** The reference to a component. */
export function refTo(section: string, name: string): string {
  return `#/components/${section}/${name}`;
}

/** The name of the component that a reference is to. */
export function nameIn(ref: string): string {
  return ref.slice(ref.lastIndexOf('/') + 1);
}

/**
 * Changes all that refers to a component: each `$ref`, discriminator and security requirement.
 * `heirs` are the schemas that extend `node`, which its discriminator may choose by name.
 */
export function redirectAll(node: Json, kind: Kind, to: Redirect, heirs: string[] = []): Json {
  if (kind === 'data' || typeof node !== 'object' || node === null) return node;
  let result = mapChildren(node, (child, key) => redirectAll(child, kindAt(kind, node, key), to));
  if (kind === 'schemas' || kind === 'entries') return result;
  if (typeof node.$ref === 'string') result = pick({ ...result, $ref: to(node.$ref) });
  if (kind === 'schema' && isObject(node.discriminator)) {
    const branches = [node.oneOf, node.anyOf].flat().flatMap((branch) => branch?.$ref ?? []);
    const discriminator = redirectChoices(node.discriminator, [...branches, ...heirs], to);
    result = { ...result, discriminator };
  }
  if (kind === 'object' && Array.isArray(node.security)) {
    const security = node.security.map((requirement) => redirectSchemes(requirement, to));
    result = { ...result, security };
  }
  return result;
}

/** A choice that is not mapped goes by its component's name, so a renamed one needs a mapping. */
function redirectChoices(discriminator: Json, choices: string[], to: Redirect): Json {
  const mapped = Object.values(discriminator.mapping ?? {});
  const renamed = choices.filter((ref) => !mapped.includes(ref) && to(ref) !== ref);
  if (renamed.length === 0) return mapTargets(discriminator, to);
  const added = Object.fromEntries(renamed.map((ref) => [nameIn(ref), ref]));
  return mapTargets({ ...discriminator, mapping: { ...added, ...discriminator.mapping } }, to);
}

function redirectSchemes(requirement: Json, to: Redirect): Json {
  return Object.fromEntries(
    Object.entries(requirement).map(([name, scopes]) => [
      nameIn(to(refTo('securitySchemes', name)) ?? name),
      scopes,
    ]),
  );
}
