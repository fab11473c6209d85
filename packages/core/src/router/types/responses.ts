import type { Reply } from '../../base/reply.js';
import type { ErrorBody } from '../compose/settings.js';
import type { CouldMatch, Json, Mismatch } from './json.js';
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

/** Why a result that `NeverMatches` does not. */
export type Mismatches<Value, Responses> = Value extends unknown
  ? [Verdicts<Value, Responses>] extends [never]
    ? never
    : Value extends Reply<infer Body, infer Status>
      ? Mismatch<Body, Responses[SuccessStatus<Status & keyof Responses>]>
      : Mismatch<Value, DeclaredSuccess<Responses>>
  : never;

/** The body that `events` sends. The property exists only as a type, and tells a client the items. */
export type EventStream<Item> = AsyncIterable<string> & { readonly '~events'?: [Item] };

/** A server-sent event, as a client gets it. */
export interface ReceivedEvent<Data = unknown, Name = string> {
  /** The name, which is `'message'` if the server gave none. */
  event: Name;
  /** The last id that the stream has sent. */
  id: string | undefined;
  /** The data as it was sent. */
  text: string;
  /** The value of `text` if that is JSON, and else `text` itself. */
  data: Data;
}

/** A string is sent as it is, so an arbitrary one may happen to be JSON. */
type EventData<Data> = string extends Data ? unknown : Json<Data>;

type EventName<Name> = Name extends string ? Name : 'message';

type Received<Item> = Item extends { data: infer Data }
  ? ReceivedEvent<
      EventData<Data>,
      'event' extends keyof Item ? EventName<Item['event']> : 'message'
    >
  : ReceivedEvent<EventData<Item>, 'message'>;

/** A body as a client gets it. Bytes with a content type of text are read as a string. */
type Delivered<Body> = unknown extends Body
  ? Body
  : Body extends Nothing
    ? undefined
    : Body extends Bytes
      ? '~events' extends keyof Body
        ? Body extends EventStream<infer Item>
          ? AsyncIterable<Received<Item>>
          : never
        : Blob | string
      : Json<Body>;

/** The schema's type is the contract, where there is one that says anything. */
type Preferring<Declared, Body> = [Declared] extends [never]
  ? Delivered<Body>
  : unknown extends Declared
    ? Delivered<Body>
    : Delivered<Declared>;

/** A result whose type shows no status has one of the declared 2xx statuses, or else any. */
type Unstated<Body, Responses> = [DeclaredSuccess<Responses>] extends [never]
  ? { status: number; body: Delivered<Body> }
  : Stated<SuccessStatus<keyof Responses>, Body, Responses>;

type Stated<Status, Body, Responses> = Status extends 204 | 205 | 304
  ? { status: Status; body: undefined }
  : { status: Status; body: Preferring<Responses[Status & keyof Responses], Body> };

/** A Reply inside a Reply is merged, and a status that the outer one states wins. */
type Replied<Body, Status, Responses> =
  Body extends Reply<infer Inner, infer Own>
    ? Replied<Inner, number extends Status ? Own : Status, Responses>
    : number extends Status
      ? Unstated<Body, Responses>
      : Stated<Status, Body, Responses>;

type EachReturned<Value, Responses> =
  Value extends Reply<infer Body, infer Status>
    ? Replied<Body, Status, Responses>
    : Value extends Nothing
      ? Stated<204, Value, Responses>
      : Value extends Response | Passes<unknown>
        ? Unstated<unknown, Responses>
        : Value extends ThrownError<Value>
          ? never
          : Stated<200, Value, Responses>;

/** The responses that a route's result can give, as a union of `{ status, body }`. */
export type Returned<Value, Responses> = unknown extends Value
  ? Unstated<Value, Responses>
  : [Value] extends [Nothing]
    ? // On Koa, a handler that returns nothing may have set ctx.body.
      Unstated<undefined, Responses>
    : EachReturned<Value, Responses>;

/** The declared responses, as a union of `{ status, body }`. */
export type DeclaredResponses<Responses> = Stated<keyof Responses, unknown, Responses>;

type SuccessBody<Each> = Each extends { status: infer Status extends number; body: infer Body }
  ? `${Status}` extends `${4 | 5}${string}`
    ? never
    : Body
  : never;

/** What a client resolves to for a route with this result. */
export type ResponseBody<Value, Responses> = SuccessBody<Returned<Value, Responses>>;

type Formatted<Value> = Value extends Reply<infer Body> | Response
  ? Delivered<Body>
  : Value extends Nothing
    ? ErrorBody
    : Delivered<Value>;

/** The body of an error, as a client gets it from a router with this option `errors`. */
export type ErrorShape<Errors> = Errors extends {
  schema: { '~standard': { types?: { input: infer Body } | undefined } };
}
  ? Delivered<Body>
  : Errors extends { format: (...args: never) => infer Value }
    ? Formatted<Value>
    : ErrorBody;
