import { joinPaths } from '../paths/join.js';
import type { RouteMeta } from '../types/route.js';
import { type Declaration, type Hook, mergeMeta, type Redirect } from './declaration.js';
import { joinNames, type RouteManagerOptions } from './settings.js';

/** Everything that was registered on a router. Mounting and merging copy from it. */
export interface RouterDefinition {
  readonly options: RouteManagerOptions;
  readonly declarations: readonly Declaration[];
  readonly hooks: readonly Hook[];
  /** The hooks of merged bases, which routes added from now on get. */
  readonly inherited: readonly Hook[];
}

/** A router's routes as they stand in a parent, under `path`, taking their hooks along. */
export function mount(child: RouterDefinition, path: string): Declaration[] {
  const chains = new PairCache<readonly Hook[]>();
  return relocate(child, path).map((route) => ({
    ...route,
    before: [],
    after: chains.get(route.before, route.after, () => [...route.before, ...route.after]),
  }));
}

/** Gives routes the name and meta of the scope around them. */
export function enclose(
  routes: readonly Declaration[],
  scope: { name: string | undefined; meta: unknown },
  options: RouteManagerOptions,
): Declaration[] {
  const meta: RouteMeta = mergeMeta(undefined, scope.meta);
  return routes.map((route) => ({
    ...route,
    name: joinNames(scope.name, route.name, options),
    meta: mergeMeta(meta, route.meta),
  }));
}

/** A router as the base of another. One without routes only lends its guards. */
export function asBase(base: RouterDefinition): RouterDefinition {
  if (base.declarations.length > 0) return base;
  return { ...base, hooks: base.hooks.map((hook) => ({ ...hook, isShared: true })) };
}

/** What a new router starts from: nothing, a copy of one base, or several side by side. */
export function merge(
  bases: readonly RouterDefinition[],
  options: RouteManagerOptions,
): RouterDefinition {
  const [only] = bases;
  if (only && bases.length === 1) {
    const { declarations, hooks, inherited } = only;
    return { options: { ...only.options, ...options }, declarations, hooks, inherited };
  }
  const owners = new Map<string | undefined, RouterDefinition>();
  const declarations = bases.flatMap((base) =>
    relocate(base, '').map((route) => {
      if (!owners.has(route.name)) owners.set(route.name, base);
      // A name that an earlier base has taken stays with that base.
      return owners.get(route.name) === base ? route : { ...route, name: undefined };
    }),
  );
  const inherited = bases.flatMap((base) =>
    moveHooks([...base.inherited, ...base.hooks], base.options.prefix ?? ''),
  );
  return { options, declarations, hooks: [], inherited };
}

/** Writes a router's prefix, options and hooks into each of its routes, which then stand alone. */
function relocate({ options, declarations, hooks }: RouterDefinition, path: string): Declaration[] {
  const base = joinPaths(path, options.prefix ?? '');
  const moved = new PairCache<readonly Hook[]>();
  const none: readonly Hook[] = [];
  const move = (first: readonly Hook[], second: readonly Hook[]): readonly Hook[] =>
    moved.get(first, second, () => moveHooks([...first, ...second], base));
  const settle = (redirect: Redirect): Redirect => {
    const target =
      redirect.path ?? declarations.find(({ name }) => name === redirect.destination)?.path;
    return target === undefined ? redirect : { ...redirect, path: joinPaths(base, target) };
  };
  return declarations.map((route) => ({
    ...route,
    path: joinPaths(base, route.path),
    before: move(route.before, hooks),
    after: move(route.after, none),
    sensitive: route.sensitive ?? options.sensitive,
    redirect: route.redirect && settle(route.redirect),
  }));
}

function moveHooks(hooks: readonly Hook[], base: string): Hook[] {
  return hooks.map((hook) =>
    'path' in hook && hook.path !== undefined
      ? { ...hook, path: joinPaths(base, hook.path) }
      : hook,
  );
}

/** Lets routes that shared their arrays of hooks go on sharing them. */
class PairCache<Value> {
  readonly #values = new Map<object, Map<object, Value>>();

  get(first: object, second: object, make: () => Value): Value {
    const row = this.#values.get(first) ?? new Map<object, Value>();
    const value = row.get(second) ?? make();
    this.#values.set(first, row.set(second, value));
    return value;
  }
}
