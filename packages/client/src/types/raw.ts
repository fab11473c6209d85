import type { RouteType } from 'one-track/internal';

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;

/** TypeScript narrows a union only by literals, so each status is spelt out. */
type Statuses<First extends number> =
  `${First}${Digit}${Digit}` extends `${infer Status extends number}` ? Status : never;

/** A response of `api.raw`. */
export interface RawResponse<Ok = boolean, Status = number, Body = unknown> {
  /** Whether the status is from 200 to 299. */
  ok: Ok;
  status: Status;
  headers: Headers;
  body: Body;
}

type Known = { status: number; body: unknown };

type Each<Given, Method> = Given extends { status: infer Status; body: infer Body }
  ? RawResponse<
      [Status] extends [Statuses<3 | 4 | 5>] ? false : true,
      number extends Status ? Statuses<2> : Status,
      Method extends 'HEAD' ? undefined : Body
    >
  : never;

/** The router itself gives a 400 or a 500, also where the route returns one of its own. */
type Others<Returned extends Known, Declared extends Known> = Exclude<
  Statuses<3 | 4 | 5>,
  Declared['status'] | Exclude<Literal<Returned>, 400 | 500>
>;

type Literal<Given> = Given extends { status: infer S } ? (number extends S ? never : S) : never;

/** Every response that a route can give. A status that it says nothing about has `ErrorBody`. */
export type RawResponses<Route extends RouteType, Method, ErrorBody> = Each<
  Route extends { returned: infer Returned extends Known; declared: infer Declared extends Known }
    ?
        | Returned
        | Exclude<Declared, { status: Literal<Returned> }>
        | { status: Others<Returned, Declared>; body: ErrorBody }
    :
        | { status: number; body: Route['response'] }
        | { status: Statuses<3 | 4 | 5>; body: ErrorBody },
  Method
>;
