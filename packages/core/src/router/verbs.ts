import { ALL, DELETE, VERBS } from '../base/methods.js';
import type { On, Verb } from './types/verbs.js';

/** The ways to add a route. Each takes `([name,] path, ...steps [, meta])` and returns the router. */
export abstract class Verbs<Args extends unknown[], Outer extends object> {
  /** Adds a route for any method or event name, or for several. */
  declare on: On<Args, Outer>;
  /** Adds a GET route. */
  declare GET: Verb<'GET', Args, Outer>;
  /** Adds a GET route. */
  declare get: Verb<'GET', Args, Outer>;
  /** Adds a GET route. */
  declare Get: Verb<'GET', Args, Outer>;
  /** Adds a POST route. */
  declare POST: Verb<'POST', Args, Outer>;
  /** Adds a POST route. */
  declare post: Verb<'POST', Args, Outer>;
  /** Adds a POST route. */
  declare Post: Verb<'POST', Args, Outer>;
  /** Adds a PUT route. */
  declare PUT: Verb<'PUT', Args, Outer>;
  /** Adds a PUT route. */
  declare put: Verb<'PUT', Args, Outer>;
  /** Adds a PUT route. */
  declare Put: Verb<'PUT', Args, Outer>;
  /** Adds a PATCH route. */
  declare PATCH: Verb<'PATCH', Args, Outer>;
  /** Adds a PATCH route. */
  declare patch: Verb<'PATCH', Args, Outer>;
  /** Adds a PATCH route. */
  declare Patch: Verb<'PATCH', Args, Outer>;
  /** Adds a DELETE route. */
  declare DELETE: Verb<'DELETE', Args, Outer>;
  /** Adds a DELETE route. */
  declare delete: Verb<'DELETE', Args, Outer>;
  /** Adds a DELETE route. */
  declare Delete: Verb<'DELETE', Args, Outer>;
  /** Adds a DELETE route. */
  declare del: Verb<'DELETE', Args, Outer>;
  /** Adds a HEAD route. */
  declare HEAD: Verb<'HEAD', Args, Outer>;
  /** Adds a HEAD route. */
  declare head: Verb<'HEAD', Args, Outer>;
  /** Adds a HEAD route. */
  declare Head: Verb<'HEAD', Args, Outer>;
  /** Adds an OPTIONS route. */
  declare OPTIONS: Verb<'OPTIONS', Args, Outer>;
  /** Adds an OPTIONS route. */
  declare options: Verb<'OPTIONS', Args, Outer>;
  /** Adds an OPTIONS route. */
  declare Options: Verb<'OPTIONS', Args, Outer>;
  /** Adds a route for every method. */
  declare ALL: Verb<'ALL', Args, Outer>;
  /** Adds a route for every method. */
  declare all: Verb<'ALL', Args, Outer>;
  /** Adds a route for every method. */
  declare All: Verb<'ALL', Args, Outer>;

  /** @internal */
  protected abstract addRoute(methods: unknown, args: unknown[]): void;

  static {
    const define = (name: string, method?: string): void => {
      function verb(this: Verbs<unknown[], object>, ...args: unknown[]): unknown {
        this.addRoute(method ?? args.shift(), args);
        return this;
      }
      Object.defineProperty(Verbs.prototype, name, {
        value: verb,
        writable: true,
        configurable: true,
      });
    };
    for (const method of [...VERBS, ALL]) {
      const lower = method.toLowerCase();
      for (const name of [method, lower, method[0] + lower.slice(1)]) define(name, method);
    }
    define('del', DELETE);
    define('on');
  }
}
