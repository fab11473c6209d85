import type { Security } from '../../base/security.js';
import type { AnyStep, Untyped } from './steps.js';

/** Add `closedMeta: true` by declaration merging, and a field that `RouteMeta` lacks is an error. */
// biome-ignore lint/suspicious/noEmptyInterface: applications fill it
export interface TypeOptions {}

/** The fields that the one-track packages read. */
interface BuiltInMeta {
  summary?: string;
  description?: string;
  tags?: readonly string[];
  deprecated?: boolean;
  hidden?: boolean;
  operationId?: string;
  security?: Security;
  produces?: string;
  bodyLimit?: number;
  tool?: boolean | { name?: string; description?: string };
}

type MetaBase = TypeOptions extends { closedMeta: true }
  ? BuiltInMeta
  : { readonly [key: string]: unknown };

/** Whatever an application wants to know about a route. Add fields by declaration merging. */
export interface RouteMeta extends MetaBase {}

/** A registered route. */
export interface Route {
  /** In upper case; `'ALL'` for a route that matches every method. */
  readonly method: string;
  /** The full pattern, with prefix and mount paths. */
  readonly path: string;
  readonly name: string | undefined;
  readonly meta: RouteMeta;
  /** The `use` steps that run for every request to this route, then its own steps. */
  readonly steps: readonly AnyStep[];
}

/** The result of a lookup. */
export interface Match {
  route: Route;
  params: Record<string, string | string[]>;
}

/** What a request can come through. */
export type TransportName = 'http' | 'cli' | 'nats' | 'job' | 'mcp';

/** How a request ended. */
export interface Ending {
  /** The status that was sent. It is `undefined` if the caller left before that. */
  status: number | undefined;
  /** What a step threw, what broke the response's stream, or why a call or a job was aborted. */
  error: unknown;
  /** Whether the caller left, or gave up, before the response was complete. */
  aborted: boolean;
}

/** What every adapter and `respond` add to `ctx`. A Context that is built by hand need not have them. */
export interface Served {
  /** What the request came through. With `respond`, it is what the request says. */
  transport: TransportName | undefined;
  /** Over HTTP, the body's bytes as they arrived, for verifying a signature. */
  rawBody?: Uint8Array | undefined;
  /** Sets a header of the response, or several. The same header of a Reply wins. */
  set(name: string, value: string | number | readonly string[]): void;
  set(headers: Readonly<Record<string, string | number | readonly string[]>>): void;
  /** Adds a value to a header of the response. */
  append(name: string, value: string | readonly string[]): void;
  /** Calls `listener` once: after the last byte, after a failure, or when the caller has left. */
  onEnd(listener: (ending: Ending) => unknown): void;
}

/** Untyped and inherited, because an application may declare fields of its own with these names. */
type MaybeServed = Partial<Omit<Served, 'transport' | 'rawBody'>> & {
  transport?: Untyped;
  rawBody?: Untyped;
};

/** The last argument of a first step, on every transport. */
export interface Context extends MaybeServed {
  method: string;
  /** As it was sent, without the query. */
  path: string;
  /** A repeated key gives an array. */
  query: Record<string, string | string[] | undefined>;
  querystring: string;
  /** An object that the steps of one request share. */
  state: Record<string, unknown>;
  route?: Route | undefined;
  /** The values in the path, before any `param` handler or validation. Every adapter sets it. */
  params?: Record<string, Untyped> | undefined;
  /**
   * Aborted when nobody waits for the response any more, as when the client disconnects. Every
   * adapter sets it. It is optional only so that a Context can be built by hand.
   */
  signal?: AbortSignal | undefined;
  /** What the transport cut from the front of the path. Redirects to a named route put it back. */
  basePath?: string | undefined;
}

/** What every adapter passes after `params`. Use it as `new RouteManager<CallArgs>()`. */
export type CallArgs<Ctx = Context> = [
  headers: Record<string, string | string[] | undefined>,
  body: unknown,
  ctx: Ctx,
];
