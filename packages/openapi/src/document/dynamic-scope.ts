import type { Json } from 'one-track-validate/internal';
import { cached } from '../lazy.js';
import { hasId, isRef, type Place, resourceOf } from './place.js';
import type { Sources } from './sources.js';

/** What `$recursiveAnchor: true` is called among the names of dynamic anchors. */
const RECURSIVE = '';

/** For each dynamic anchor, the schema that the outermost resource on the way to a place gave it. */
export type DynamicScope = ReadonlyMap<string, Place>;

/** The scope in which no resource has been entered. */
export const EMPTY_SCOPE: DynamicScope = new Map();

/**
 * Resolves `$dynamicRef` and `$recursiveRef`. What they name depends only on the references that
 * led to them, so the bundler can copy a schema for each scope and write a plain `$ref` in each copy.
 */
export class DynamicScopes {
  readonly #anchors = new Map<unknown, DynamicScope>();
  readonly #dependence = new Map<unknown, boolean>();

  constructor(private readonly sources: Sources) {}

  /** The scope inside a schema, which also has the anchors of the schema's resource. */
  enter(outer: DynamicScope, place: Place): DynamicScope {
    const resource = resourceOf(place);
    const anchors = cached(this.#anchors, resource.value, () => {
      const places = this.sources.objectsIn(resource, (value) => !hasId(value)).reverse();
      const named = places.filter(({ value }) => anchorOf(value) !== undefined);
      return new Map(named.map((anchor) => [anchorOf(anchor.value) as string, anchor]));
    });
    const addsAnchor = [...anchors.keys()].some((name) => !outer.has(name));
    return addsAnchor ? new Map([...anchors, ...outer]) : outer;
  }

  /** What the dynamic reference at a place names, or `undefined` if it names nothing. */
  target(place: Place, scope: DynamicScope): Place | undefined {
    const { $dynamicRef, $recursiveRef } = place.value;
    const name = $dynamicRef?.replace(/^[^#]*#?/, '') ?? RECURSIVE;
    const initial = this.sources.find($dynamicRef ?? $recursiveRef, place);
    // A generic schema without a default leaves the anchor to the schemas that use it.
    const isDynamic = !initial || anchorOf(initial.value) === name;
    return (isDynamic ? scope.get(name) : undefined) ?? initial;
  }

  /** Whether a schema means something else in this scope than it does by itself. */
  changes(scope: DynamicScope, place: Place): boolean {
    if (scope.size === 0) return false;
    if (isSameScope(this.enter(scope, place), this.enter(EMPTY_SCOPE, place))) return false;
    // It does if a dynamic reference can be reached from it.
    return cached(this.#dependence, place.value, () => {
      const reached = new Map([[place.value, place]]);
      for (const schema of reached.values()) {
        for (const inner of this.sources.objectsIn(schema)) {
          if (isDynamicRef(inner.value)) return true;
          const target = isRef(inner.value) && this.sources.find(inner.value.$ref, inner);
          if (target && !reached.has(target.value)) reached.set(target.value, target);
        }
      }
      return false;
    });
  }
}

/** Whether a schema has a `$dynamicRef` or a `$recursiveRef`. */
export function isDynamicRef({ $dynamicRef, $recursiveRef }: Json): boolean {
  return typeof ($dynamicRef ?? $recursiveRef) === 'string';
}

/** Whether two scopes give every anchor the same schema. */
export function isSameScope(a: DynamicScope, b: DynamicScope): boolean {
  return a.size === b.size && [...a].every(([name, { value }]) => b.get(name)?.value === value);
}

function anchorOf(schema: Json): string | undefined {
  if (typeof schema.$dynamicAnchor === 'string') return schema.$dynamicAnchor;
  return schema.$recursiveAnchor === true ? RECURSIVE : undefined;
}
