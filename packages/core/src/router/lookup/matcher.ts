import { ALL, GET, HEAD, VERBS } from '../../base/methods.js';
import { checkString } from '../../base/values.js';
import { foldCase, MAX_PATH_LENGTH, type RequestPath, readRequestPath } from '../paths/text.js';
import type { Match } from '../types/route.js';
import { execute } from './execute.js';
import { compile, type Program } from './program.js';
import { addRoute, Branch, type Matchable, walk } from './tree.js';

/** Finds routes by method and path. The routes of a method are gathered on its first request. */
export class Matcher {
  readonly #routes: Matchable[] = [];
  readonly #methods = new Set<string>();
  readonly #byMethod = new Map<string, MethodRoutes>();
  /** The same for the verbs. Comparing a few interned strings is quicker than asking a map. */
  #verbs: MethodRoutes[] = [];
  #folded = false;

  /** Adds a route, also for the methods that are already in use. */
  add(entry: Matchable): void {
    this.#routes.push(entry);
    this.#methods.add(entry.route.method);
    if (entry.route.method === GET) this.#methods.add(HEAD);
    if (!this.#folded && !entry.forms[0]?.sensitive) {
      this.#folded = true;
      this.#byMethod.clear();
      this.#verbs = [];
    }
    for (const routes of this.#byMethod.values()) routes.offer(entry);
  }

  /** The most specific route for a request. Throws a 400 or a 414 for a path that cannot be read. */
  match(method: string, path: string): Match | undefined {
    const verbs = this.#verbs;
    for (let index = 0; index < verbs.length; index++) {
      const routes = verbs[index] as MethodRoutes;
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

  #routesOf(written: string): MethodRoutes {
    const upper = checkString('method', written).toUpperCase();
    // Methods that no route names share one entry, so clients cannot make the map grow.
    const method = this.#methods.has(upper) ? upper : ALL;
    let routes = this.#byMethod.get(method);
    if (!routes) {
      const verb = VERBS.find((name) => name === method);
      routes = new MethodRoutes(verb ?? method, this.#folded);
      for (const entry of this.#routes) routes.offer(entry);
      this.#byMethod.set(method, routes);
      if (verb) this.#verbs.push(routes);
    }
    return routes;
  }
}

/** The routes of one method: a tree, and in front of it a program once routes are no longer being added. */
class MethodRoutes {
  readonly method: string;
  readonly #tree = new Branch();
  readonly #folded: boolean;
  #program: Program | undefined = undefined;
  #size = 0;
  #quietLookups = 0;

  /** When `folded`, literals are compared in lower case. */
  constructor(method: string, folded: boolean) {
    this.method = method;
    this.#folded = folded;
  }

  /** Adds a route if it serves this method: by name, or else as GET for HEAD, or else as ALL. */
  offer(entry: Matchable): void {
    const { method } = this;
    const precedence = [method, method === HEAD ? GET : method, ALL].indexOf(entry.route.method);
    if (precedence < 0) return;
    addRoute(this.#tree, entry, entry.overrides ? -1 : precedence, this.#folded);
    this.#program = undefined;
    this.#size++;
    this.#quietLookups = 0;
  }

  /** The most specific route for a path as it was sent. */
  match(path: string): Match | undefined {
    const program = this.#program;
    if (program === undefined) {
      // Compiling takes time in proportion to the size, so as many lookups must first pay for it.
      if (++this.#quietLookups > this.#size) this.#program = compile(this.#tree);
    } else if (typeof path === 'string' && path.length <= MAX_PATH_LENGTH) {
      const hit = execute(program, this.#folded ? foldCase(path) : path, path);
      if (hit !== undefined) return hit;
    }
    return this.walk(readRequestPath(path));
  }

  /** The same for a path that has been read, by the tree alone. */
  walk(path: RequestPath): Match | undefined {
    return walk(this.#tree, path, this.#folded ? foldCase(path.key) : path.key, 0);
  }
}
