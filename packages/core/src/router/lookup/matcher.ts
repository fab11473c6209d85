import { ALL, GET, HEAD, VERBS } from '../../base/methods.js';
import { checkString } from '../../base/values.js';
import type { Form } from '../paths/pattern.js';
import { readRequestPath } from '../paths/request-path.js';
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

/** Finds routes by method and path. The routes of a method are gathered on its first request. */
export class Matcher<Route> {
  readonly #routes: Matchable<Route>[] = [];
  readonly #methods = new Set<string>();
  readonly #byMethod = new Map<string, MethodRoutes<Route>>();
  /** The same for the verbs. Comparing a few interned strings is quicker than asking a map. */
  #verbs: MethodRoutes<Route>[] = [];
  #folded = false;

  /** Adds a route, also for the methods that are already in use. */
  add(route: Matchable<Route>): void {
    this.#routes.push(route);
    this.#methods.add(route.method);
    if (route.method === GET) this.#methods.add(HEAD);
    if (!this.#folded && !route.forms[0]?.sensitive) {
      this.#folded = true;
      this.#byMethod.clear();
      this.#verbs = [];
    }
    for (const routes of this.#byMethod.values()) offer(route, routes);
  }

  /** The most specific route for a request. Throws a 400 or a 414 for a path that cannot be read. */
  match(method: string, path: string): Hit<Route> | undefined {
    const verbs = this.#verbs;
    for (let index = 0; index < verbs.length; index++) {
      const routes = verbs[index] as MethodRoutes<Route>;
      if (routes.method === method) return routes.match(path);
    }
    return (this.#byMethod.get(method) ?? this.#routesOf(method)).match(path);
  }

  /** The methods for which a path has a route. */
  allowed(path: string): string[] {
    const requestPath = readRequestPath(path);
    const methods = [...new Set([...VERBS, ...this.#methods])];
    return methods.filter((method) => method !== ALL && this.#routesOf(method).walk(requestPath));
  }

  /** Whether any route names this upper-case method. */
  knows(method: string): boolean {
    return this.#methods.has(method);
  }

  #routesOf(written: string): MethodRoutes<Route> {
    const upper = checkString('method', written).toUpperCase();
    // Methods that no route names share one entry, so clients cannot make the map grow.
    const method = this.#methods.has(upper) ? upper : ALL;
    let routes = this.#byMethod.get(method);
    if (!routes) {
      const verb = VERBS.find((name) => name === method);
      routes = new MethodRoutes(verb ?? method, this.#folded);
      for (const route of this.#routes) offer(route, routes);
      this.#byMethod.set(method, routes);
      if (verb) this.#verbs.push(routes);
    }
    return routes;
  }
}

/** Adds a route to those of a method if it serves that method: by name, as GET for HEAD, or as ALL. */
function offer<Route>(entry: Matchable<Route>, routes: MethodRoutes<Route>): void {
  const { method } = routes;
  const precedence = [method, method === HEAD ? GET : method, ALL].indexOf(entry.method);
  if (precedence >= 0) routes.add(entry.route, entry.forms, entry.overrides ? -1 : precedence);
}
