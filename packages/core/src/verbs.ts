import { ALL, DELETE, VERBS } from './methods.js';
import type { On, Verb } from './types/verbs.js';

/** The ways to add a route. Each takes `([name,] path, ...steps [, meta])` and returns the router. */
export abstract class Verbs<Args extends unknown[], Outer extends object> {
  /** Adds a route for any method or event name, or for several. */
  declare on: On<this, Args, Outer>;
  /** Adds a GET route. */
  declare GET: Verb<this, Args, Outer>;
  /** Adds a GET route. */
  declare get: Verb<this, Args, Outer>;
  /** Adds a GET route. */
  declare Get: Verb<this, Args, Outer>;
  /** Adds a POST route. */
  declare POST: Verb<this, Args, Outer>;
  /** Adds a POST route. */
  declare post: Verb<this, Args, Outer>;
  /** Adds a POST route. */
  declare Post: Verb<this, Args, Outer>;
  /** Adds a PUT route. */
  declare PUT: Verb<this, Args, Outer>;
  /** Adds a PUT route. */
  declare put: Verb<this, Args, Outer>;
  /** Adds a PUT route. */
  declare Put: Verb<this, Args, Outer>;
  /** Adds a PATCH route. */
  declare PATCH: Verb<this, Args, Outer>;
  /** Adds a PATCH route. */
  declare patch: Verb<this, Args, Outer>;
  /** Adds a PATCH route. */
  declare Patch: Verb<this, Args, Outer>;
  /** Adds a DELETE route. */
  declare DELETE: Verb<this, Args, Outer>;
  /** Adds a DELETE route. */
  declare delete: Verb<this, Args, Outer>;
  /** Adds a DELETE route. */
  declare Delete: Verb<this, Args, Outer>;
  /** Adds a DELETE route. */
  declare del: Verb<this, Args, Outer>;
  /** Adds a HEAD route. */
  declare HEAD: Verb<this, Args, Outer>;
  /** Adds a HEAD route. */
  declare head: Verb<this, Args, Outer>;
  /** Adds a HEAD route. */
  declare Head: Verb<this, Args, Outer>;
  /** Adds an OPTIONS route. */
  declare OPTIONS: Verb<this, Args, Outer>;
  /** Adds an OPTIONS route. */
  declare options: Verb<this, Args, Outer>;
  /** Adds an OPTIONS route. */
  declare Options: Verb<this, Args, Outer>;
  /** Adds a route for every method. */
  declare ALL: Verb<this, Args, Outer>;
  /** Adds a route for every method. */
  declare all: Verb<this, Args, Outer>;
  /** Adds a route for every method. */
  declare All: Verb<this, Args, Outer>;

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
