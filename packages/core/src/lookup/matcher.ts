import { ALL, GET, HEAD, VERBS } from '../methods.js';
import { readCallPath } from '../paths/call-path.js';
import type { Form } from '../paths/pattern.js';
import { checkText } from '../values.js';
import { MethodRoutes } from './method-routes.js';
import type { Hit } from './walk.js';

/** A route as the matcher needs it. */
export interface Matchable<Route> {
  readonly route: Route;
  readonly method: string;
  readonly forms: readonly Form[];
  /** Wins against equally specific routes, whatever their method. */
  readonly overrides: boolean;
}

/** Finds routes by method and path. The routes of a method are gathered when it is first called. */
export class Matcher<Route> {
  readonly #routes: Matchable<Route>[] = [];
  readonly #methods = new Set<string>();
  readonly #byMethod = new Map<string, MethodRoutes<Route>>();
  /** The commonest method skips the map. */
  #get: MethodRoutes<Route> | undefined = undefined;
  #folded = false;

  /** Adds a route, also for the methods that are already in use. */
  add(route: Matchable<Route>): void {
    this.#routes.push(route);
    this.#methods.add(route.method);
    if (route.method === GET) this.#methods.add(HEAD);
    if (!this.#folded && !route.forms[0]?.sensitive) {
      this.#folded = true;
      this.#byMethod.clear();
      this.#get = undefined;
    }
    for (const [method, routes] of this.#byMethod) offer(route, method, routes);
  }

  /** The most specific route for a call. Throws a 400 or a 414 for a path that cannot be read. */
  match(method: string, path: string): Hit<Route> | undefined {
    const known = method === GET ? this.#get : this.#byMethod.get(method);
    return (known ?? this.#routesOf(method)).match(path);
  }

  /** The methods that a path answers. */
  allowed(path: string): string[] {
    const callPath = readCallPath(path);
    const methods = [...new Set([...VERBS, ...this.#methods])];
    return methods.filter((method) => method !== ALL && this.#routesOf(method).walk(callPath));
  }

  /** Whether any route names this upper-case method. */
  knows(method: string): boolean {
    return this.#methods.has(method);
  }

  #routesOf(written: string): MethodRoutes<Route> {
    const upper = checkText('method', written).toUpperCase();
    // Methods that no route names share one entry, so callers cannot make the map grow.
    const method = this.#methods.has(upper) ? upper : ALL;
    let routes = this.#byMethod.get(method);
    if (!routes) {
      routes = new MethodRoutes(this.#folded);
      for (const route of this.#routes) offer(route, method, routes);
      // The interned spelling, which a map finds without comparing letters.
      this.#byMethod.set(VERBS.find((verb) => verb === method) ?? method, routes);
      if (method === GET) this.#get = routes;
    }
    return routes;
  }
}

/** Adds a route to those of `method` if it answers that: by name, as GET for HEAD, or as ALL. */
function offer<Route>(entry: Matchable<Route>, method: string, routes: MethodRoutes<Route>): void {
  const precedence = [method, method === HEAD ? GET : method, ALL].indexOf(entry.method);
  if (precedence >= 0) routes.add(entry.route, entry.forms, entry.overrides ? -1 : precedence);
}
