import { type Json, targetOf } from 'one-track-validate/internal';
import type { Kind } from '../document/kinds.js';
import { freeName, isComponentName } from '../document/names.js';
import { nameIn, redirectAll, refTo } from './references.js';

interface Entry {
  readonly section: string;
  readonly node: Json;
  readonly kind: Kind;
  readonly heirs: string[];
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
      const print = fingerprint(entry, entries);
      if (!this.#placed.has(print)) {
        this.#placed.set(print, refTo(entry.section, this.#claim(entry.section, nameIn(ref))));
        fresh.set(this.#placed.get(print) as string, entry);
      }
      moves.set(ref, this.#placed.get(print) as string);
    }
    const to = (ref: string): string => moves.get(ref) ?? ref;
    for (const [ref, { section, node, kind, heirs }] of fresh) {
      this.sections[section] ??= Object.create(null);
      this.sections[section][nameIn(ref)] = redirectAll(node, kind, to, heirs);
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
      for (const [name, node] of Object.entries<Json>(nodes)) {
        const ref = refTo(section, name);
        const heirs = node?.discriminator ? heirsOf(ref, nodes) : [];
        const uses = new Set<string>();
        const note = (used: string): string => {
          uses.add(used);
          return used;
        };
        redirectAll(node, kind, note, heirs);
        const text = ref + JSON.stringify(node);
        const id = this.#ids.get(text) ?? this.#ids.size;
        this.#ids.set(text, id);
        entries.set(ref, { section, node, kind, heirs, uses, id });
      }
    }
    return entries;
  }

  #claim(section: string, wanted: string): string {
    const taken = this.#taken.get(section) ?? new Set();
    this.#taken.set(section, taken);
    if (taken.has(wanted) || !isComponentName(wanted)) return freeName(wanted, taken);
    taken.add(wanted);
    return wanted;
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

function heirsOf(parent: string, schemas: Json): string[] {
  const family = new Set([parent]);
  for (const ref of family) {
    for (const [name, schema] of Object.entries<Json>(schemas)) {
      if (schema?.allOf?.some((part: Json) => part?.$ref === ref)) {
        family.add(refTo('schemas', name));
      }
    }
  }
  return [...family].slice(1);
}
