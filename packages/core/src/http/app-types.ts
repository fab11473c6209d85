import type { AnyRouteManager } from '../router/route-manager.js';
import type { Context, Route } from '../router/types/route.js';
import type { Untyped } from '../router/types/utilities.js';
import type { CorsOptions } from './cors.js';

type OnError = ((error: unknown, ctx: Context) => unknown) | undefined;

/** What the function given to `defineApp` returns. */
export interface AppOptions {
  router: AnyRouteManager;
  /** For `--serve`. Its flags win over these. */
  http?: HttpOptions | undefined;
  /** For `--serve` and `--work`: a queue, beside the options of its `work`. */
  jobs?: JobsOptions | undefined;
  /** For `--mcp`: the options of `serveStdio`. */
  mcp?: McpOptions | undefined;
  /** Gets the real error behind each 5xx, in every mode that has no `onError` of its own. */
  onError?: OnError;
}

interface HttpOptions {
  port?: number | undefined;
  host?: string | undefined;
  bodyLimit?: number | undefined;
  cors?: CorsOptions | undefined;
  onError?: OnError;
  /** `false` turns the manual and the explorer off. An object has the options of `manual`. */
  docs?: false | DocsOptions | undefined;
  /** `false` turns the request log off. A function is called instead of writing a line. */
  log?: false | ((entry: LogEntry) => unknown) | undefined;
}

interface DocsOptions {
  spec?: object | string | undefined;
  docsDir?: string | URL | undefined;
  server?: string | undefined;
}

/** A request that has ended. `duration` is in milliseconds. */
export interface LogEntry {
  method: string;
  url: string;
  /** There is none if the client disconnected before the response began. */
  status: number | undefined;
  duration: number;
  aborted: boolean;
}

interface McpOptions {
  name?: string | undefined;
  version?: string | undefined;
  include?: ((route: Route) => unknown) | undefined;
  headerArguments?: readonly string[] | undefined;
  headers?: Readonly<Record<string, string | string[] | undefined>> | undefined;
  onError?: OnError;
}

/** Core does not know a job's types. `Exact` checks these options against those of the queue. */
interface JobsOptions {
  queue: AppQueue;
  onError?: ((error: unknown, ctx: Untyped) => unknown) | undefined;
  onDeadLetter?: ((letter: Untyped) => unknown) | undefined;
}

/** As much of a queue as an app needs. */
interface AppQueue {
  close(): Promise<unknown>;
  work(
    router: AnyRouteManager,
    options?: object,
  ): Promise<{ readonly closed: Promise<unknown>; stop(options?: StopOptions): Promise<unknown> }>;
}

/** The function given to `defineApp`. It runs once for each start. */
export type AppSetup<Options> = (lifecycle: {
  /** Registers a function that closes something. They run in reverse order, after the last request. */
  onStop(close: () => unknown): void;
  /** Aborts when stopping begins. */
  signal: AbortSignal;
}) => Options | Promise<Options>;

/** `timeout` is in milliseconds, and 25,000 by default. */
export interface StopOptions {
  timeout?: number | undefined;
}

/** What `defineApp` returns. */
export interface App<Options extends AppOptions = AppOptions> {
  /**
   * Runs the setup function, and opens no port. `stop` runs every `onStop` function, and rejects
   * with an `AggregateError` if any of them threw or took too long.
   */
  start(): Promise<Options & { stop(options?: StopOptions): Promise<void> }>;
}

type Section = 'http' | 'cors' | 'docs' | 'mcp' | 'jobs';

/** What a section may hold. For `jobs`, that depends on its queue. */
type ShapeOf<Given, Shape> = Given & {} extends { queue: infer Queue extends AppQueue }
  ? Extract<Shape & { queue: Queue } & Parameters<Queue['work']>[1], object>
  : Extract<Shape, object>;

/** TypeScript allows extra keys in what a callback returns, so this makes each one an error. */
export type Exact<Given, Shape = AppOptions> = {
  [Key in keyof Given]: Key extends keyof Shape
    ? Key extends Section
      ? Exact<Given[Key], ShapeOf<Given[Key], Shape[Key]>>
      : Shape[Key]
    : never;
};

/** As the type of `this`, it is reported in one line. An argument's error spells out the router. */
export type NoUnknownOption<Given> = [UnknownKeys<Given>] extends [never]
  ? unknown
  : `There is no option ${UnknownKeys<Given>}`;

type UnknownKeys<Given, Shape = AppOptions> = Given extends object
  ? {
      [Key in keyof Given & string]: Key extends keyof Shape
        ? Key extends Section
          ? `${Key}.${UnknownKeys<Given[Key], ShapeOf<Given[Key], Shape[Key]>>}`
          : never
        : string extends Key
          ? never
          : Key;
    }[keyof Given & string]
  : never;
