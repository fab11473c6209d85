import { ALL, GET, HEAD, VERBS } from '../methods.js';
import { type CallPath, readCallPath } from '../paths/call-path.js';
import type { Form } from '../paths/pattern.js';
import { foldCase } from '../paths/text.js';
import { checkText } from '../values.js';
import { addRoute, Branch } from './tree.js';
import { type Hit, walk } from './walk.js';

/** A route as the matcher needs it. */
export interface Matchable<Route> {
  readonly route: Route;
  readonly method: string;
  readonly forms: readonly Form[];
  /** Wins against equally specific routes, whatever their method. */
  readonly overrides: boolean;
}

/** Finds routes by method and path, in one tree per method that is grown on first use. */
export class Matcher<Route> {
  readonly #routes: Matchable<Route>[] = [];
  readonly #methods = new Set<string>();
  readonly #trees = new Map<string, Branch<Route>>();
  #folded = false;

  /** Adds a route, also to the trees that are already in use. */
  add(route: Matchable<Route>): void {
    this.#routes.push(route);
    this.#methods.add(route.method);
    if (route.method === GET) this.#methods.add(HEAD);
    if (!this.#folded && !route.forms[0]?.sensitive) {
      this.#folded = true;
      this.#trees.clear();
    }
    for (const [method, tree] of this.#trees) this.#hang(tree, method, route);
  }

  /** The most specific route for a call. Throws a 400 or a 414 for a path that cannot be read. */
  match(method: string, path: string): Hit<Route> | undefined {
    return this.#walk(this.#treeFor(method), readCallPath(path));
  }

  /** The methods that a path answers. */
  allowed(path: string): string[] {
    const callPath = readCallPath(path);
    const methods = [...new Set([...VERBS, ...this.#methods])];
    return methods.filter(
      (method) => method !== ALL && this.#walk(this.#treeFor(method), callPath),
    );
  }

  /** Whether any route names this upper-case method. */
  knows(method: string): boolean {
    return this.#methods.has(method);
  }

  #walk(tree: Branch<Route>, path: CallPath): Hit<Route> | undefined {
    return walk(tree, path, this.#folded ? foldCase(path.key) : path.key, 0);
  }

  #treeFor(written: string): Branch<Route> {
    const known = this.#trees.get(written);
    if (known) return known;
    const upper = checkText('method', written).toUpperCase();
    // Methods that no route names share one tree, so callers cannot make the map grow.
    const method = this.#methods.has(upper) ? upper : ALL;
    let tree = this.#trees.get(method);
    if (!tree) {
      tree = new Branch();
      for (const route of this.#routes) this.#hang(tree, method, route);
      this.#trees.set(method, tree);
    }
    return tree;
  }

  #hang(tree: Branch<Route>, method: string, entry: Matchable<Route>): void {
    const precedence = [method, method === HEAD ? GET : method, ALL].indexOf(entry.method);
    if (precedence < 0) return;
    addRoute(tree, entry.route, entry.forms, entry.overrides ? -1 : precedence, this.#folded);
  }
}
