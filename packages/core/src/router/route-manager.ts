import { VERBS } from '../base/methods.js';
import { RouteError } from '../base/route-error.js';
import { checkString, describeValue, isPlainObject, isThenable, naming } from '../base/values.js';
import { declareParam, declareRoutes, declareUse } from './compose/declaration.js';
import type { Endpoint } from './compose/endpoint.js';
import { asBase, enclose, type Mount, merge, mount } from './compose/mount.js';
import { declareRecords, type RouteRecord } from './compose/records.js';
import { declareRedirect } from './compose/redirect.js';
import { OPTIONS, type RouteManagerOptions, readOptions } from './compose/settings.js';
import { Table } from './compose/table.js';
import { warnOfLateHooks } from './compose/warnings.js';
import { splitQuery } from './paths/text.js';
import { buildUrl, type UrlArguments } from './paths/url.js';
import { servingOf } from './serving.js';
import type { ParamsOf } from './types/params.js';
import type { Match, Route, RouteMeta } from './types/route.js';
import type { WithProvided } from './types/state.js';
import type { Callable, NamedMethod, Untyped } from './types/steps.js';
import type { Mounted } from './types/table.js';
import type { AllMounted, StateAfter, Usable, UseArgument } from './types/use.js';
import { Verbs } from './verbs.js';

/** A router of any types, as adapters and mounts accept it. */
export type AnyRouteManager = RouteManager<Untyped, Untyped>;

type ConstructorArguments =
  AnyRouteManager[] | [...AnyRouteManager[], RouteManagerOptions | undefined];

/**
 * A router: it matches a method and a path, and runs the route's steps in order. An array that a
 * step returns becomes the next step's arguments, and the last step's result is the response.
 *
 * `Args` types the arguments after `params`. `Outer` types the parameters that a route's own path
 * does not show: those of a prefix or a mount path, and those that `param` replaces.
 *
 * @example
 * ```js
 * import RouteManager from 'one-track';
 *
 * const router = new RouteManager().GET(
 *   '/add/:a/:b',
 *   (params) => [Number(params.a), Number(params.b)],
 *   (a, b) => ({ sum: a + b }),
 * );
 *
 * await router.find('GET', '/add/2/3'); // => { sum: 5 }
 * ```
 */
export class RouteManager<
  Args extends unknown[] = Untyped[],
  Outer extends object = object,
  const Given extends ConstructorArguments = ConstructorArguments,
> extends Verbs<Args, Outer> {
  /** Exists only as a type, through which a client finds the routes of a clone's bases. */
  declare readonly '~from'?: { given: Given } | object;
  #table: Table;
  #closed = false;
  #isMounted = false;

  /** Starts empty, as a clone of one base, or as a merge of several in which the earlier wins. */
  constructor(...bases: Given);
  constructor(...args: unknown[]) {
    super();
    const last = args.at(-1);
    const options = last === undefined || isPlainObject(last) ? (args.pop() ?? {}) : {};
    const bases = args.map((base) => {
      if (base instanceof RouteManager) return asBase(base.#table);
      throw new TypeError(`A base must be a RouteManager, not ${describeValue(base)}`);
    });
    this.#table = new Table(merge(bases, readOptions(options)));
  }

  /** Builds a URL from a pattern, with its values encoded. */
  static url(path: string, ...values: UrlArguments): string {
    return buildUrl(checkString('path', path), values);
  }

  /** The routes with their full paths, in order of registration. */
  get routes(): readonly Route[] {
    return this.#table.routes;
  }

  /** Runs the matching route, whose first step gets `(params, ...args)`. Any error is a rejection. */
  find<Answer = Untyped>(method: string, path: string, ...args: Args): Promise<Answer>;
  find(method: string, ...args: unknown[]): Promise<unknown> {
    const path = args[0] as string;
    try {
      // An adapter has made the lookup already, and left it with its `ctx`.
      const serving = servingOf(args[3]);
      const carried = serving?.takeMatch(this, method, path);
      const match = carried ?? this.#table.matcher.match(method, path);
      if (!match) throw this.#noRoute(method, path);
      // With the params in the place of the path, this array is the first step's arguments.
      args[0] = match.params;
      const result = (match.route as Endpoint).run(path, args);
      const promise = Promise.resolve(result);
      if (carried && serving && !isThenable(result)) serving.found = { promise, result };
      return promise;
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Finds the route without running it. Throws a 400 for a malformed path, or a 414 for a long one. */
  match(method: string, path: string): Match | undefined {
    return this.#table.matcher.match(method, path);
  }

  /** The methods for which a path has a route. */
  allowed(path: string): string[] {
    return this.#table.matcher.allowed(path);
  }

  /** Adds middleware, which runs before any matched route, or mounts a copy of another router. */
  use<A, B, C, D, State = never>(
    this: object | { '~state': State },
    a?: UseArgument<Args, State, [], A>,
    b?: UseArgument<Args, State, [A], B>,
    c?: UseArgument<Args, State, [A, B], C>,
    d?: UseArgument<Args, State, [A, B, C], D>,
    ...more: UseArgument<Args, State, [A, B, C, D], never>[]
  ): this & AllMounted<'', [A, B, C, D]> & WithProvided<StateAfter<never, [A, B, C, D]>>;
  /** The same for the requests under a path, or under any of several. */
  use<Path extends string, A, B, C, D, State = never>(
    this: object | { '~state': State },
    path: Path | readonly Path[],
    a?: UseArgument<Args, State, [], A>,
    b?: UseArgument<Args, State, [A], B>,
    c?: UseArgument<Args, State, [A, B], C>,
    d?: UseArgument<Args, State, [A, B, C], D>,
    ...more: UseArgument<Args, State, [A, B, C, D], never>[]
  ): this & AllMounted<Path, [A, B, C, D]>;
  /** The same without inference, which a union of routers needs. */
  use(...items: (Usable<Args> | string | readonly string[])[]): this;
  use(...args: unknown[]): this {
    const given = [args[0]].flat();
    const paths = given.every((path) => typeof path === 'string') ? given : undefined;
    const items = paths ? args.slice(1) : args;
    const routers = items.filter((item) => item instanceof RouteManager);
    const hooks = naming(`use(${paths?.join(', ') ?? ''})`, () => {
      if (items.length === 0) throw new TypeError('Give a step or a router');
      if (paths?.length === 0) throw new TypeError('The list of paths is empty');
      const steps = items.filter((item) => !(item instanceof RouteManager));
      return steps.flatMap((step) => (paths ?? [undefined]).map((path) => declareUse(path, step)));
    });
    const mounts = routers.flatMap((child) => (paths ?? ['']).map((path) => child.#mountAt(path)));
    const routes = mounts.flatMap(({ routes }) => routes);
    this.#openTable().add(routes, [...hooks, ...mounts.flatMap(({ lost }) => lost)]);
    if (this.#isMounted) warnOfLateHooks(hooks);
    return this;
  }

  /** Sets or replaces the prefix of all routes and `use` paths. */
  prefix<Path extends string>(path: Path): this & { '~prefix'?: () => { path: Path } | object };
  prefix(path: string): this {
    this.#table = new Table(merge([this.#openTable()], { prefix: checkString('prefix', path) }));
    return this;
  }

  /** Adds a handler for a parameter. A result other than `undefined` replaces the value. */
  param(name: string, handler: Callable<[value: Untyped, ...Args], unknown> | NamedMethod): this {
    const hooks = [declareParam(name, handler)];
    this.#openTable().add([], hooks);
    if (this.#isMounted) warnOfLateHooks(hooks);
    return this;
  }

  /** Groups routes under a path. Middleware that is added inside applies only to those routes. */
  scope<Path extends string, Child, State = never>(
    this: object | { '~state': State },
    path: Path,
    define: (scoped: RouteManager<Args, ParamsOf<Path, Outer>> & WithProvided<State>) => Child,
    meta?: RouteMeta,
  ): this & Mounted<Path, Child>;
  /** The same, and the scope's name is joined to the names inside. */
  scope<Path extends string, Child, State = never>(
    this: object | { '~state': State },
    name: string,
    path: Path,
    define: (scoped: RouteManager<Args, ParamsOf<Path, Outer>> & WithProvided<State>) => Child,
    meta?: RouteMeta,
  ): this & Mounted<Path, Child>;
  scope(...args: unknown[]): this {
    const [name, path, define, meta] = typeof args[1] === 'string' ? args : [undefined, ...args];
    const { options } = this.#openTable();
    const base = checkString('path of a scope', path);
    if (typeof define !== 'function')
      throw new TypeError(
        `scope(${base}): The path must be followed by a function that adds the routes`,
      );
    const scoped = new RouteManager({ ...options, prefix: '' });
    if (isThenable(define(scoped)))
      throw new TypeError(`scope(${base}): The function cannot be async`);
    scoped.#closed = true;
    const { routes, lost } = scoped.#mountAt(base);
    this.#table.add(enclose(routes, { name, meta }, options), lost);
    return this;
  }

  /** Adds routes that are written as data. */
  register(records: RouteRecord | readonly RouteRecord[]): this {
    const table = this.#openTable();
    table.add(declareRecords(records, table.options));
    return this;
  }

  /** Redirects every method from a path or named route to another, keeping params and query. */
  redirect(source: string, destination: string, code = 301): this {
    const table = this.#openTable();
    table.add([declareRedirect(source, destination, code, table.named(source)?.declaration)]);
    return this;
  }

  /** The first route of that name. */
  route(name: string): Route | undefined;
  route(name: string, mounted?: unknown): Route | undefined {
    // In Hono this method mounts a router, which here would be ignored in silence.
    if (mounted instanceof RouteManager)
      throw new TypeError(
        'route(name) finds a named route. To mount a router, call use(path, router)',
      );
    return this.#table.named(name)?.route;
  }

  /** Builds the URL of a named route, from values by name or by position. */
  url(name: string, ...values: UrlArguments): string {
    const route = this.route(name);
    if (!route) throw new TypeError(`No route is named ${describeValue(name)}`);
    return buildUrl(route.path, values);
  }

  /** @internal */
  get [OPTIONS](): RouteManagerOptions {
    return this.#table.options;
  }

  /** @internal Whether this upper-case method is a standard one or registered anywhere. */
  implements(method: string): boolean {
    const isStandard = VERBS.includes(method) || method === 'TRACE' || method === 'CONNECT';
    return isStandard || this.#table.matcher.knows(method);
  }

  /** @internal */
  protected addRoute(methods: unknown, args: unknown[]): void {
    this.#openTable().add(declareRoutes(methods, args));
  }

  #mountAt(path: string): Mount {
    this.#isMounted = true;
    this.#table.checkGuards();
    return mount(this.#table, path);
  }

  #openTable(): Table {
    if (!this.#closed) return this.#table;
    throw new TypeError(
      'This scope has ended; add its routes inside the function given to scope()',
    );
  }

  #noRoute(method: string, path: string): RouteError {
    const message = `No route for ${method.toUpperCase()} ${splitQuery(path)[0]}`;
    return Object.assign(new RouteError(404, message), { allow: this.allowed(path) });
  }
}
