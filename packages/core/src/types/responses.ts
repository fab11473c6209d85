import type { Reply } from '../reply.js';
import type { CouldMatch, Json } from './json.js';
import type { Passes } from './steps.js';

// biome-ignore lint/suspicious/noConfusingVoidType: a handler may return nothing
type Nothing = undefined | void;

type Bytes = ArrayBuffer | ArrayBufferView | Blob | AsyncIterable<unknown> | ReadableStream;

type SuccessStatus<Status> = Status extends number
  ? `${Status}` extends `2${string}`
    ? Status
    : never
  : never;

/** The union of the bodies that are declared for a 2xx status, or `never`. */
export type DeclaredSuccess<Responses> = Responses[SuccessStatus<keyof Responses>];

/** For each kind of result: whether it could match its schema, or `never` if none applies to it. */
type Verdicts<Value, Responses> =
  Value extends Reply<infer Body, infer Status>
    ? [Body] extends [Nothing | string | Bytes]
      ? never
      : number extends Status
        ? true & CouldMatch<Body, DeclaredSuccess<Responses>>
        : [SuccessStatus<Status & keyof Responses>] extends [never]
          ? never
          : CouldMatch<Body, Responses[Status & keyof Responses]>
    : Value extends Nothing | Bytes | Response | Passes<unknown> | ThrownError<Value>
      ? never
      : CouldMatch<Value, DeclaredSuccess<Responses>>;

/** `Error`, unless the value is data that merely has a `name` and a `message`. */
export type ThrownError<Value> = 'stack' extends keyof Value ? Error : never;

/** Whether a last step with this result could never match the declared 2xx schemas. */
export type NeverMatches<Value, Responses> = [DeclaredSuccess<Responses>] extends [never]
  ? false
  : unknown extends Value
    ? false
    : [Verdicts<Value, Responses>] extends [never]
      ? false
      : true extends Verdicts<Value, Responses>
        ? false
        : true;

/** A body as a client gets it. */
type Delivered<Body> = unknown extends Body
  ? Body
  : Body extends Nothing
    ? undefined
    : Body extends Bytes
      ? Blob
      : Json<Body>;

/** The schema's type is the contract, where there is one that says anything. */
type Preferring<Declared, Body> = [Declared] extends [never]
  ? Delivered<Body>
  : unknown extends Declared
    ? Delivered<Body>
    : Delivered<Declared>;

type SuccessBodies<Value, Responses> =
  Value extends Reply<infer Body, infer Status>
    ? number extends Status
      ? Preferring<DeclaredSuccess<Responses>, Body>
      : `${Status}` extends `${4 | 5}${string}`
        ? never
        : Status extends 204 | 205 | 304
          ? undefined
          : Preferring<Responses[Status & keyof Responses], Body>
    : Value extends Nothing
      ? undefined
      : Value extends Response | Passes<unknown>
        ? Preferring<DeclaredSuccess<Responses>, unknown>
        : Value extends ThrownError<Value>
          ? never
          : Preferring<Responses[200 & keyof Responses], Value>;

/** What a client resolves to for a route with this result. */
export type ResponseBody<Value, Responses> = unknown extends Value
  ? Preferring<DeclaredSuccess<Responses>, Value>
  : [Value] extends [Nothing]
    ? // On Koa, a handler that returns nothing may have set ctx.body.
      Preferring<DeclaredSuccess<Responses>, undefined>
    : SuccessBodies<Value, Responses>;
