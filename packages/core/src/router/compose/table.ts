import { naming } from '../../base/values.js';
import { Matcher } from '../lookup/matcher.js';
import type { Matchable } from '../lookup/tree.js';
import { isSpecialCase } from '../paths/capture.js';
import { type Form, joinPaths, parsePattern, shapeOf } from '../paths/pattern.js';
import type { Route } from '../types/route.js';
import type { Declaration, Hook, Redirect } from './declaration.js';
import { Endpoint } from './endpoint.js';
import { GuardPath } from './guard-path.js';
import type { RouterDefinition } from './mount.js';
import type { RouteManagerOptions } from './settings.js';
import { warnOfGuardRoutes, warnOfIdleHooks } from './warnings.js';

/** A route with what only its table knows of it. */
export type Row = Matchable & { readonly declaration: Declaration };

/** A router's flat table: it keeps names and shapes unique, and feeds the matcher. */
export class Table implements RouterDefinition {
  readonly matcher = new Matcher();
  readonly options: RouteManagerOptions;
  readonly declarations: Declaration[] = [];
  readonly hooks: Hook[] = [];
  readonly inherited: readonly Hook[];
  readonly #rows: Row[] = [];
  readonly #byName = new Map<string, Row[]>();
  readonly #byShape = new Map<string, Row>();
  readonly #guards = new Map<string, GuardPath>();
  #isChecked = false;
  #listing: readonly Route[] | undefined;
  #lastParsed: { path: string; forms: readonly Form[] } | undefined;

  constructor({ options, declarations, hooks, inherited }: RouterDefinition) {
    this.options = options;
    this.inherited = inherited;
    naming(`The prefix ${options.prefix}`, () => parsePattern(this.#fullPath(''), true));
    this.#commit(this.#toRows(declarations), hooks);
  }

  /** The routes in order of registration. */
  get routes(): readonly Route[] {
    this.#listing ??= Object.freeze(this.#rows.map(({ route }) => route));
    return this.#listing;
  }

  /** Adds all of the routes and hooks or, if one is bad, none. */
  add(declarations: readonly Declaration[], hooks: readonly Hook[] = []): void {
    const before = this.inherited;
    const inherit = (route: Declaration): Declaration =>
      route.before.length ? route : { ...route, before };
    const rows = this.#toRows(before.length ? declarations.map(inherit) : declarations);
    this.#checkNames(rows);
    this.#commit(rows, hooks);
  }

  /** The first route of that name. */
  named(name: string): Row | undefined {
    return this.#byName.get(name)?.[0];
  }

  /** A `use` path under this table's prefix, parsed once. */
  guardAt(path: string): GuardPath {
    let guard = this.#guards.get(path);
    if (!guard) {
      guard = naming(`use(${JSON.stringify(path)})`, () => new GuardPath(this.#fullPath(path)));
      this.#guards.set(path, guard);
    }
    return guard;
  }

  /** Warns of guards that protect nothing, once the router seems complete: it is mounted or serves. */
  checkGuards(): void {
    if (this.#isChecked || this.#rows.length === 0) return;
    this.#isChecked = true;
    warnOfIdleHooks(this, this.#rows);
    warnOfGuardRoutes(this.#rows);
  }

  /** The full pattern of the route that a redirect names, if it names one. */
  destinationOf({ path, destination }: Redirect): string | undefined {
    return path === undefined ? this.named(destination)?.route.path : this.#fullPath(path);
  }

  #fullPath(path: string): string {
    return joinPaths(this.options.prefix ?? '', path);
  }

  #toRows(declarations: readonly Declaration[]): Row[] {
    return declarations.map((declaration) => {
      const path = this.#fullPath(declaration.path);
      const sensitive = declaration.sensitive ?? this.options.sensitive ?? true;
      const forms = this.#formsOf(declaration.method, path, sensitive);
      const route = new Endpoint(declaration, path, forms, this);
      return { declaration, forms, route, overrides: declaration.redirect?.overrides ?? false };
    });
  }

  /** The methods of one path tend to follow each other, and can share its forms. */
  #formsOf(method: string, path: string, sensitive: boolean): readonly Form[] {
    const last = this.#lastParsed;
    if (last?.path === path && last.forms[0]?.sensitive === sensitive) return last.forms;
    const forms = naming(`${method} ${path}`, () => parsePattern(path, sensitive));
    this.#lastParsed = { path, forms };
    return forms;
  }

  /** A name belongs to one path, and to the copies of its routes that further mounts make. */
  #checkNames(rows: readonly Row[]): void {
    const added = new Map<string, Row[]>();
    for (const row of rows) {
      const { method, name, path } = row.route;
      if (name === undefined) continue;
      const holders = added.get(name) ?? this.#byName.get(name) ?? [];
      const [first] = holders;
      if (first && !holders.some((holder) => holder.route.path === path || isCopy(holder, row))) {
        throw new TypeError(
          `${method} ${path}: The name "${name}" is already used for ${first.route.path}`,
        );
      }
      added.set(name, [...holders, row]);
    }
  }

  #commit(rows: readonly Row[], hooks: readonly Hook[]): void {
    for (const { path } of hooks) if (path !== undefined) this.guardAt(path);
    for (const hook of hooks) this.hooks.push(hook);
    for (const row of rows) this.#insert(row);
  }

  #insert(row: Row): void {
    const { declaration, forms, route, overrides } = row;
    const shapes = forms.map((form) => shapeOf(overrides ? '' : route.method, form));
    const fresh = shapes.filter((shape) => {
      const holder = this.#byShape.get(shape);
      return !holder || isSpecialCase(forms, holder.forms);
    });
    if (fresh.length === 0) {
      const kept = this.#byShape.get(shapes[0] as string) as Row;
      if (!isCopy(kept, row)) (this.options.onDuplicate ?? warnOfDuplicate)(route, kept.route);
      return;
    }
    for (const shape of fresh) this.#byShape.set(shape, row);
    if (route.name !== undefined)
      this.#byName.set(route.name, [...(this.#byName.get(route.name) ?? []), row]);
    this.declarations.push(declaration);
    this.#rows.push(row);
    this.#listing = undefined;
    this.matcher.add(row);
  }
}

/** Whether two rows come from one registration, through two mounts or two bases. */
function isCopy(a: Row, b: Row): boolean {
  return a.declaration.steps === b.declaration.steps;
}

function warnOfDuplicate(duplicate: Route, kept: Route): void {
  console.warn(
    `one-track: ${duplicate.method} ${duplicate.path} is left out, ` +
      `because ${kept.method} ${kept.path} was registered first`,
  );
}
