import { joinPaths } from '../paths/pattern.js';
import { type Declaration, type Hook, mergeMeta, type Redirect } from './declaration.js';
import type { RouteManagerOptions } from './settings.js';

/** Everything that was registered on a router. Mounting and merging copy from it. */
export interface RouterDefinition {
  readonly options: RouteManagerOptions;
  readonly declarations: readonly Declaration[];
  readonly hooks: readonly Hook[];
  /** The hooks of merged bases, which routes added from now on get. */
  readonly inherited: readonly Hook[];
}

/** What a mounted router adds to its parent. */
export type Mount = { routes: Declaration[]; lost: Hook[] };

/** A router's routes under `path`, taking their hooks along. Without routes, its hooks are lost. */
export function mount(child: RouterDefinition, path: string): Mount {
  const join = hookJoiner('');
  const routes = relocate(child, path).map((route) => ({
    ...route,
    before: [],
    after: join(route.before, route.after),
  }));
  const base = joinPaths(path, child.options.prefix ?? '');
  const lost = routes.length > 0 ? [] : child.hooks;
  return { routes, lost: lost.map(({ step, label }) => ({ step, label, path: base })) };
}

/** Gives routes the name and meta of the scope around them. A route without a name stays without. */
export function enclose(
  routes: readonly Declaration[],
  scope: { name?: unknown; meta?: unknown },
  { scopeSeparator = '', reverseScopeNaming }: RouteManagerOptions,
): Declaration[] {
  const meta = mergeMeta(undefined, scope.meta);
  const join = (name: string): string =>
    (reverseScopeNaming ? [name, scope.name] : [scope.name, name]).join(scopeSeparator);
  return routes.map((route) => ({
    ...route,
    name: scope.name && route.name !== undefined ? join(route.name) : route.name,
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
  if (only && bases.length === 1) return { ...only, options: { ...only.options, ...options } };
  const owners = new Map<string | undefined, RouterDefinition>();
  const declarations = bases.flatMap((base) =>
    relocate(base, '').map((route) => {
      if (!owners.has(route.name)) owners.set(route.name, base);
      // A name that an earlier base has taken stays with that base.
      return owners.get(route.name) === base ? route : { ...route, name: undefined };
    }),
  );
  const inherited = bases.flatMap((base) =>
    hookJoiner(base.options.prefix ?? '')(base.inherited, base.hooks),
  );
  return { options, declarations, hooks: [], inherited };
}

/** Writes a router's prefix, options and hooks into each of its routes, which then stand alone. */
function relocate({ options, declarations, hooks }: RouterDefinition, path: string): Declaration[] {
  const base = joinPaths(path, options.prefix ?? '');
  const join = hookJoiner(base);
  const none: readonly Hook[] = [];
  const settle = (redirect: Redirect): Redirect => {
    const target =
      redirect.path ?? declarations.find(({ name }) => name === redirect.destination)?.path;
    return target === undefined ? redirect : { ...redirect, path: joinPaths(base, target) };
  };
  return declarations.map((route) => ({
    ...route,
    path: joinPaths(base, route.path),
    before: join(route.before, hooks),
    after: join(route.after, none),
    sensitive: route.sensitive ?? options.sensitive,
    redirect: route.redirect && settle(route.redirect),
  }));
}

/** Joins two arrays of hooks and moves them under `base`. Routes that shared both share the result. */
function hookJoiner(base: string): (first: readonly Hook[], second: readonly Hook[]) => Hook[] {
  const results = new Map<object, Map<object, Hook[]>>();
  const move = (hook: Hook): Hook =>
    hook.path === undefined ? hook : { ...hook, path: joinPaths(base, hook.path) };
  return (first, second) => {
    const bySecond = results.get(first) ?? new Map<object, Hook[]>();
    const joined = bySecond.get(second) ?? [...first, ...second].map(move);
    results.set(first, bySecond.set(second, joined));
    return joined;
  };
}
