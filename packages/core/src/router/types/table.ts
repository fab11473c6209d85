import type { Flow } from './flow.js';
import type { DeclaredResponses, ResponseBody, Returned } from './responses.js';
import type { Flatten, IsUntyped } from './utilities.js';

// A router's type lists its routes as optional properties, named like '~GET /users/:id', which do
// not exist at run time. Each may also be any object, so routers stay assignable to each other.
// The types are anonymous, so that a router can be exported with `declaration: true`.

/** What a client knows about a route. */
export interface RouteType {
  /** The `params`, `query`, `headers` and `body` that have a schema. */
  request: unknown;
  response: unknown;
}

/** Whether a string type is a literal. Other paths cannot be listed. */
type IsLiteral<Text extends string> = NonNullable<unknown> extends Record<Text, 0> ? false : true;

/** The property that lists one route. */
export type Listed<Method extends string, Route extends Flow> =
  IsLiteral<`${Method} ${Route['path']}`> extends true
    ? {
        [Key in `~${Method} ${Route['path']}`]?:
          | {
              request: Flatten<Route['request']>;
              response: ResponseBody<Route['result'] | Route['replies'], Route['responses']>;
              returned: Returned<Route['result'] | Route['replies'], Route['responses']>;
              declared: DeclaredResponses<Route['responses']>;
            }
          | object;
      }
    : unknown;

type AsSuffix<Path extends string> = Path extends `${infer Trimmed}/`
  ? Trimmed extends '' | `/${string}`
    ? Trimmed
    : `/${Trimmed}`
  : Path extends '' | `/${string}` | `{/${string}`
    ? Path
    : `/${Path}`;

/** As `joinPaths` does. */
type Join<
  Base extends string,
  Path extends string,
> = `${AsSuffix<Base>}${AsSuffix<Path>}` extends infer Joined extends string
  ? Joined extends ''
    ? '/'
    : Joined
  : never;

type RouteKey = `~${string} ${string}`;

/** The routes that `Listing` has properties for, moved under `Base`. */
type Under<Base extends string, Listing> =
  IsLiteral<Base> extends true
    ? {
        [Key in keyof Listing & RouteKey as Key extends `~${infer Method} ${infer Path}`
          ? `~${Method} ${Join<Base, Path>}`
          : never]?: Listing[Key];
      }
    : unknown;

type Tagged<Router, Tag extends string> = Router[Tag & keyof Router];

/** The arguments of the constructor. */
type Given<Router> =
  Extract<Tagged<Router, '~from'>, { given: unknown }> extends {
    given: infer All extends unknown[];
  }
    ? number extends All['length']
      ? []
      : All
    : [];

type Bases<Router> =
  Given<Router> extends [...infer Earlier, infer Last]
    ? '~from' extends keyof Last
      ? Given<Router>
      : Earlier
    : [];

/** The last `prefix()` wins, then the constructor's option, then the prefix of a clone's base. */
type PrefixOf<Router> = '~prefix' extends keyof Router
  ? NonNullable<Tagged<Router, '~prefix'>> extends () => infer Last
    ? Tagged<Extract<Last, { path: string }>, 'path'> & string
    : string
  : Given<Router> extends [...unknown[], { prefix: infer Prefix extends string }]
    ? Prefix
    : Bases<Router> extends [infer Only]
      ? PrefixOf<Only>
      : '';

/** The option `errors` that the constructor was given, or else that of a clone's base. */
export type ErrorsOf<Router> =
  Given<Router> extends [...unknown[], { errors: infer Errors }]
    ? Errors
    : Bases<Router> extends [infer Only]
      ? ErrorsOf<Only>
      : undefined;

type Merged<Routers> = Routers extends [infer First, ...infer Rest]
  ? Mounted<'', First> & Merged<Rest>
  : unknown;

/** A router with the properties of its bases. Its own prefix is not applied yet. */
type WithBases<Router> =
  IsUntyped<Router> extends true
    ? unknown
    : Router & (Bases<Router> extends [infer Only] ? WithBases<Only> : Merged<Bases<Router>>);

/** The properties that mounting `Router` under `Path` adds. Anything but a router adds none. */
export type Mounted<Path extends string, Router> =
  IsUntyped<Router> extends true
    ? unknown
    : '~from' extends keyof Router
      ? [Router] extends [never]
        ? unknown
        : Under<Join<Path, PrefixOf<Router>>, WithBases<Router>>
      : unknown;

/**
 * A router's routes with their full paths. It is an intersection because TypeScript then remembers
 * that it is not generic; for a mapped type alone, it goes through all keys again at each lookup.
 */
export type RoutesOf<Router> = Mounted<'', Router> & object;
