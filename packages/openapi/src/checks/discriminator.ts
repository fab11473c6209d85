import { isRef } from '../document/sources.js';
import type { Components } from '../upgrade/components.js';
import { type Json, lazy } from '../values.js';
import { Shape } from './shape.js';

/** A schema, and the values of the discriminating property that choose it. */
export interface Branch {
  schema: Json;
  tags: unknown[];
}

/** Works out which value of a discriminator's property chooses which schema. */
export class Discriminators {
  readonly #components: Components;
  /** For each schema, references to the components that build on it with `allOf`. */
  readonly #heirs = lazy(() => {
    const heirs = new Map<Json, Json[]>();
    for (const { ref, upgraded, written } of this.#components.in('schemas')) {
      if (!written?.allOf && !written?.discriminator) continue;
      for (const ancestor of new Shape(this.#components, [upgraded()]).certain) {
        if (ancestor.discriminator)
          heirs.set(ancestor, [...(heirs.get(ancestor) ?? []), { $ref: ref }]);
      }
    }
    return heirs;
  });

  constructor(components: Components) {
    this.#components = components;
  }

  /** The branches of a schema with a discriminator. Nothing if a branch could never be chosen. */
  branchesOf(schema: Json, listed: Json[] | undefined): Branch[] | undefined {
    const { propertyName, mapping = {} } = schema.discriminator;
    const mapped = Object.entries<string>(mapping);
    const candidates =
      listed ??
      this.#familyOf(
        schema,
        mapped.map(([, ref]) => ref),
      );
    const branches = candidates.map((candidate) => {
      const explicit = mapped.filter(([, ref]) => ref === candidate.$ref).map(([tag]) => tag);
      const name = isRef(candidate) && this.#components.at(candidate.$ref).writtenName;
      const allowed = this.#valuesAllowed(candidate, propertyName);
      // A mapping's keys are always text, while the property may be a number.
      const tags = explicit.map((tag) => allowed.find((value) => String(value) === tag) ?? tag);
      if (tags.length) return { schema: candidate, tags };
      // In a family, a list of several values is the parent's, and tells nothing of this branch.
      if (allowed.length === 1 || (listed && allowed.length && !allowed.includes(name))) {
        return { schema: candidate, tags: allowed };
      }
      return { schema: candidate, tags: name && !Object.hasOwn(mapping, name) ? [name] : [] };
    });
    const tags = branches.flatMap((branch) => branch.tags);
    const isClear =
      new Set(tags).size === tags.length &&
      branches.every((branch) => !listed || branch.tags.length);
    return tags.length && isClear ? branches.filter((branch) => branch.tags.length) : undefined;
  }

  /** Without `oneOf` or `anyOf`, the choice is among the schema itself and those that extend it. */
  #familyOf(schema: Json, mapped: string[]): Json[] {
    const refs = new Set([...mapped, ...(this.#heirs().get(schema) ?? []).map(({ $ref }) => $ref)]);
    return refs.size > 1 ? [...refs].map(($ref) => ({ $ref })) : [];
  }

  /** The values that a branch's own schema allows for the property, if it lists any. */
  #valuesAllowed(branch: Json, name: string): unknown[] {
    const rules = new Shape(this.#components, [branch]).properties().get(name)?.certain ?? [];
    const lists: unknown[][] = rules
      .map((rule) => ('const' in rule ? [rule.const] : rule.enum))
      .filter(Boolean);
    return (lists[0] ?? []).filter((value) => lists.every((list) => list.includes(value)));
  }
}
