// This file is the entry `one-track-client/internal`, which is not public API. It lets a program with
// `declaration: true` export a method of a client, whose type would otherwise be written out in full.
import type { AnyRouteManager, ParamsOf } from 'one-track';
import type {
  ErrorShape,
  ErrorsOf,
  ReceivedEvent,
  RoutesOf,
  RouteType,
  Untyped,
  WithOptionals,
} from 'one-track/internal';
import type { AfterPath, PathArgument, WrongPath } from './types/paths.js';
import type { RawResponses } from './types/raw.js';

export type * from './types/paths.js';
export type * from './types/raw.js';
export type { ReceivedEvent };

/** The methods that a client has a function for. */
export type Verb = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'HEAD' | 'OPTIONS';

type Scalar = string | number | bigint | boolean;

type HeaderFields = Record<string, Scalar | readonly string[] | undefined>;

/** The options of `createClient`. */
export interface ClientOptions {
  /** Headers for every request, or a function that returns them each time. A request's own headers win. */
  headers?:
    | HeaderFields
    | Headers
    | (() => HeaderFields | Headers | PromiseLike<HeaderFields | Headers>)
    | undefined;
  /** Sends the requests to a base URL, in place of the global `fetch`. */
  fetch?: ((request: Request, init: RequestInit) => Response | Promise<Response>) | undefined;
}

/** What a request may hold, where no schema says more. */
export interface AnyInput {
  params?: object | undefined;
  query?: object | undefined;
  headers?: HeaderFields | Headers | undefined;
  body?: unknown;
  signal?: AbortSignal | undefined;
}

/** The options of a job. */
export interface JobOptions {
  /** The same id twice within the duplicate window is one job. */
  id?: string | undefined;
  /** The job does not run before this many milliseconds have passed. */
  delay?: number | undefined;
  /** On Postgres, the connection of a transaction. The job is stored only if that commits. */
  db?: object | undefined;
}

type Enqueued = Promise<{ id: string; duplicate: boolean }>;

type Call = [method: string, path: string, headers: Record<string, string>, body: unknown];

/** What is used of a queue. */
export interface Queue {
  enqueue(...job: [...Call, options?: JobOptions]): Enqueued;
}

/** What is used of a client of one-track-nats. */
export interface NatsClient extends Queue {
  find(...call: Call): Promise<unknown>;
  /** @internal Resolves to a Reply for every response, and rejects only if none came. */
  findReply(...call: Call): Promise<unknown>;
}

/** A router, or what `defineApp` returns. */
export type Routed = AnyRouteManager | { start(): Promise<{ router: AnyRouteManager }> };

type RouterOf<App> = [App] extends [{ start(): Promise<{ router: infer Router }> }] ? Router : App;

/** A router's routes by `'~METHOD /path'`. If its type lists none, any request is allowed. */
type Table<Router> =
  RoutesOf<RouterOf<Router>> extends infer Listed extends AnyRoutes
    ? [keyof Listed] extends [never]
      ? Record<`~${string} ${string}`, { request: unknown; response: Untyped }>
      : Listed
    : never;

/** The body of a router's errors. Nothing is known of it if the router's type lists no routes. */
type ErrorBodyOf<Router> = '~ ' extends keyof Table<Router>
  ? Untyped
  : ErrorShape<ErrorsOf<RouterOf<Router>>>;

/** A GET route also serves HEAD, and an ALL route serves every method. */
type Serving<Method extends string> =
  Uppercase<Method> | 'ALL' | (Method extends 'HEAD' ? 'GET' : never);

type PathsFor<Key, Served extends string> = Key extends `~${infer Listed} ${infer Path}`
  ? [Listed & Served] extends [never]
    ? never
    : Path
  : never;

/** The key of the route that serves a request. */
type KeyFor<Keys, Method extends string, Path extends string> = string &
  (`~${Uppercase<Method>} ${Path}` extends Keys
    ? `~${Uppercase<Method>} ${Path}`
    : Extract<`~${Serving<Method>} ${Path}`, Keys>);

type PathValues<Params> = {
  [Name in keyof Params]: string[] extends Params[Name] ? string | readonly Scalar[] : Scalar;
};

/** Every name comes from the path. A schema, where there is one, says what its value is. */
type ParamsInput<Path extends string, Declared> = string extends Path
  ? object
  : PathValues<ParamsOf<Path>> extends infer Values
    ? { [Name in keyof Values]: Name extends keyof Declared ? Declared[Name] : Values[Name] }
    : never;

/** A part that needs none of its fields may be left out. */
type OrAbsent<Part> = NonNullable<unknown> extends Part ? Part | undefined : Part;

type Declared<Request, Name, Otherwise> = Name extends keyof Request ? Request[Name] : Otherwise;

type Input<Path extends string, Request> = WithOptionals<{
  params: OrAbsent<ParamsInput<Path, Declared<Request, 'params', unknown>>>;
  query: OrAbsent<Declared<Request, 'query', object>>;
  /** None is required here, because the client's own `headers` may hold it. */
  headers: (Partial<Declared<Request, 'headers', unknown>> & HeaderFields) | Headers | undefined;
  body: Declared<Request, 'body', unknown>;
  signal: AbortSignal | undefined;
}>;

type InputArguments<Given, Rest extends unknown[]> =
  NonNullable<unknown> extends Given ? [input?: Given, ...Rest] : [input: Given, ...Rest];

type ArgumentsFor<Route, Path extends string, Rest extends unknown[] = []> = InputArguments<
  Input<Path, Extract<Route, RouteType>['request']>,
  Rest
>;

/** The body, or for `api.raw`, which has an `ErrorBody`, the whole response. */
type ResultOf<Route, Method extends string, ErrorBody> = Promise<
  [ErrorBody] extends [never]
    ? Method extends 'HEAD'
      ? undefined
      : Extract<Route, RouteType>['response']
    : RawResponses<Extract<Route, RouteType>, Method, ErrorBody>
>;

type AnyRoutes = Record<string, Untyped>;

/**
 * Each method infers the routes from `this`. If its parameters named them, TypeScript would walk
 * through every route at every call. A method that is called without `this` uses the default.
 */
// biome-ignore lint/suspicious/noConfusingVoidType: it is the `this` of a plain call
type Holding<Routes> = { readonly '~routes'?: Routes } | object | void;

/** `api.GET` and the other verbs. */
export type VerbFunction<
  All extends AnyRoutes,
  Keys,
  Method extends string,
  Paths,
  ErrorBody = never,
> = <
  Path extends Paths & string,
  Routes extends AnyRoutes = All,
  const Given = unknown,
  Never = never,
>(
  this: Holding<Routes>,
  path: PathArgument<Path, Given, WrongPath<Given, Paths, Never>>,
  ...input: AfterPath<
    ArgumentsFor<Routes[KeyFor<Keys, Method, Path>], Path>,
    WrongPath<Given, Paths, Never>
  >
) => ResultOf<Routes[KeyFor<Keys, Method, Path>], Method, ErrorBody>;

/** `api.on`, or with `Job` as the further arguments, `api.enqueue`. */
export type OnFunction<
  All extends AnyRoutes,
  Keys,
  ErrorBody = never,
  Job extends unknown[] = [],
> = <
  Method extends string,
  Path extends PathsFor<Keys, Serving<Method>> & string,
  Routes extends AnyRoutes = All,
  const Given = unknown,
  Never = never,
>(
  this: Holding<Routes>,
  method: Method,
  path: PathArgument<Path, Given, WrongPath<Given, PathsFor<Keys, Serving<Method>>, Never>>,
  ...input: AfterPath<
    ArgumentsFor<Routes[KeyFor<Keys, Method, Path>], Path, Job>,
    WrongPath<Given, PathsFor<Keys, Serving<Method>>, Never>
  >
) => Job extends [] ? ResultOf<Routes[KeyFor<Keys, Method, Path>], Method, ErrorBody> : Enqueued;

/** The methods of a client, and of its `raw`. */
export type Methods<All extends AnyRoutes, Keys, ErrorBody = never> = {
  readonly [Method in Verb]: VerbFunction<
    All,
    Keys,
    Method,
    PathsFor<Keys, Serving<Method>>,
    ErrorBody
  >;
} & {
  /** Sends a request with any method or event name. */
  readonly on: OnFunction<All, Keys, ErrorBody>;
  /** Exists only as a type. */
  readonly '~routes'?: All;
};

/** What `createClient` returns: `GET`, `POST` and the other verbs, and `on` for any method. */
export type Client<Router = AnyRouteManager> = Methods<Table<Router>, keyof Table<Router>> & {
  /** The same methods, which resolve to `{ ok, status, headers, body }` for every status. */
  readonly raw: Methods<Table<Router>, keyof Table<Router>, ErrorBodyOf<Router>>;
};

/** What `createClient` returns for a queue. */
export type QueueClient<Router = AnyRouteManager> = {
  /** Stores the request as a job, and resolves once it is stored. */
  readonly enqueue: OnFunction<Table<Router>, keyof Table<Router>, never, [options?: JobOptions]>;
  /** Exists only as a type. */
  readonly '~routes'?: Table<Router>;
};

/** What `createClient` returns for a client of one-track-nats. */
export type ClientWithJobs<Router = AnyRouteManager> = Client<Router> & QueueClient<Router>;
