import type { Form } from '../paths/pattern.js';
import { MAX_PATH_LENGTH, type RequestPath, readRequestPath } from '../paths/request-path.js';
import { foldCase } from '../paths/text.js';
import { execute } from './execute.js';
import { compile, type Program } from './program.js';
import { addRoute, Branch } from './tree.js';
import { type Hit, walk } from './walk.js';

/** The routes of one method: a tree, and in front of it a program once routes are no longer being added. */
export class MethodRoutes<Route> {
  readonly method: string;
  readonly #tree = new Branch<Route>();
  readonly #folded: boolean;
  #program: Program<Route> | undefined = undefined;
  #size = 0;
  #quietLookups = 0;

  /** When `folded`, literals are compared in lower case. */
  constructor(method: string, folded: boolean) {
    this.method = method;
    this.#folded = folded;
  }

  /** Adds a route. Between equally specific routes the lower `precedence` wins. */
  add(route: Route, forms: readonly Form[], precedence: number): void {
    addRoute(this.#tree, route, forms, precedence, this.#folded);
    this.#program = undefined;
    this.#size++;
    this.#quietLookups = 0;
  }

  /** The most specific route for a path as it was sent. */
  match(path: string): Hit<Route> | undefined {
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
  walk(path: RequestPath): Hit<Route> | undefined {
    return walk(this.#tree, path, this.#folded ? foldCase(path.key) : path.key, 0);
  }
}
