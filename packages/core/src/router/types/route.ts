import type { AnyStep, Untyped } from './steps.js';

/** Whatever an application wants to know about a route. Add fields by declaration merging. */
export interface RouteMeta {
  readonly [key: string]: unknown;
}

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

/** The last argument of a first step, on every transport. */
export interface Context extends Partial<Omit<Served, 'transport' | 'rawBody'>> {
  /** These two are untyped here, because an application may keep values of its own under the names. */
  transport?: Untyped;
  rawBody?: Untyped;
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
