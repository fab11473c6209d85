import { isObject, type Json, pick, targetOf } from 'one-track-validate/internal';
import { type Kind, kindAt, mapChildren } from '../document/kinds.js';
import { heirsOf, mapTargets } from '../document/mapping.js';
import { freeName, isComponentName, numbered } from '../document/names.js';
import { cached } from '../lazy.js';

/** Gives the reference to use in place of one, or nothing to drop it. */
export type Redirect = (ref: string) => string | undefined;

interface Entry {
  readonly section: string;
  /** The component with its references changed. */
  readonly redirected: (to: Redirect) => Json;
  readonly uses: Set<string>;
  /** The same number for the same name and content. */
  readonly id: number;
}

/** The components of the exported document, gathered from sources that know nothing of each other. */
export class ComponentPool {
  readonly sections: Json = {};
  readonly #ids = new Map<string, number>();
  /** The reference that each component got, by its fingerprint. */
  readonly #placed = new Map<string, string>();
  readonly #taken = new Map<string, Set<string>>();

  /**
   * Takes in one source's components, and tells where each went. One that is already here, with
   * all that it refers to, is shared. One whose name stands for something else gets a new name.
   */
  adopt(sections: Json): (ref: string) => string {
    const entries = this.#read(sections);
    const moves = new Map<string, string>();
    const fresh = new Map<string, Entry>();
    for (const [ref, entry] of entries) {
      const place = cached(this.#placed, fingerprint(entry, entries), () => {
        const taken = cached(this.#taken, entry.section, () => new Set<string>());
        const name = nameIn(ref);
        const claim = isComponentName(name) && !taken.has(name) ? numbered : freeName;
        const claimed = refTo(entry.section, claim(name, taken));
        fresh.set(claimed, entry);
        return claimed;
      });
      moves.set(ref, place);
    }
    const to = (ref: string): string => moves.get(ref) ?? ref;
    for (const [ref, { section, redirected }] of fresh) {
      this.sections[section] ??= Object.create(null);
      this.sections[section][nameIn(ref)] = redirected(to);
    }
    return to;
  }

  /** Takes in one component that refers to no new one, and returns the reference to it. */
  add(section: string, name: string, node: Json): string {
    return this.adopt({ [section]: { [name]: node } })(refTo(section, name));
  }

  /** The node itself or, for a reference, what stands at the end of the chain. */
  resolve(node: Json): Json {
    const seen = new Set<Json>();
    let target: Json | undefined = node;
    while (target && typeof target.$ref === 'string' && !seen.has(target)) {
      seen.add(target);
      target = targetOf(target.$ref, { components: this.sections });
    }
    return target ?? node;
  }

  #read(sections: Json): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    for (const [section, nodes] of Object.entries<Json>(sections)) {
      const kind = section === 'schemas' ? 'schema' : 'entry';
      const all = Object.keys(nodes).map((name) => [refTo(section, name), nodes[name]] as const);
      for (const [ref, node] of all) {
        const heirs = node?.discriminator ? heirsOf(ref, all) : [];
        const redirected = (to: Redirect): Json => redirectAll(node, kind, to, heirs);
        const uses = new Set<string>();
        redirected((used) => {
          uses.add(used);
          return used;
        });
        const id = cached(this.#ids, ref + JSON.stringify(node), () => this.#ids.size);
        entries.set(ref, { section, redirected, uses, id });
      }
    }
    return entries;
  }
}

/** Equal for two components only if all that they refer to, however far away, is equal too. */
function fingerprint(entry: Entry, entries: Map<string, Entry>): string {
  const reached = new Set([entry]);
  for (const { uses } of reached) {
    for (const ref of uses) reached.add(entries.get(ref) ?? entry);
  }
  return Array.from(reached, ({ id }) => id).join();
}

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
    const rename = (name: string): string => nameIn(to(refTo('securitySchemes', name)) ?? name);
    const security = node.security.map((entry) =>
      Object.fromEntries(Object.entries(entry).map(([name, scopes]) => [rename(name), scopes])),
    );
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
