import { checkHeader } from '../base/headers.js';
import { isStream, type Stream } from '../base/streams.js';
import { optionsOf } from '../router/compose/settings.js';
import { releaseStreams } from '../router/pipeline/stream-watch.js';
import { type AnyRouteManager, RouteManager } from '../router/route-manager.js';
import { SERVING, type Serving } from '../router/serving.js';
import type {
  CallArgs,
  Context,
  Ending,
  Match,
  Served,
  TransportName,
} from '../router/types/route.js';
import { disconnectReason, observe } from './report.js';
import { type Answer, type CheckedAnswer, resultAnswer } from './response/answer.js';
import { unlessFresh } from './response/conditional.js';
import { type AnswerOptions, describeError, errorAnswer } from './response/error-answer.js';
import {
  addPresets,
  copyHeaders,
  type HeaderStore,
  memoryStore,
  type Presets,
  resetHeaders,
} from './response/preset-headers.js';
import { isEventStream, type StreamEnd, startStream } from './streams/first-chunk.js';
import { type Transport, transportOf } from './transport.js';

/** What an adapter settles once, for all its requests. */
export interface Server<Ctx> extends AnswerOptions<Ctx> {
  readonly router: AnyRouteManager;
  readonly transport?: Transport<Ctx>;
  /** Reads the body of a request that has matched a route. `undefined` keeps the body that was given. */
  readBody?(ctx: Ctx, headers: CallArgs[0], given?: unknown): Promise<unknown> | undefined;
  /** Runs the matched route, for an adapter that maps its `ctx` into `router.find` itself. */
  find?(ctx: Ctx): unknown;
}

/** Whoever waits for a response. Its signal is read late, because a server may make it on demand. */
export type Caller = Readonly<{ signal?: AbortSignal | undefined }>;

const { match: ownMatch } = RouteManager.prototype;

/**
 * One request, from its lookup to the end of its response. `handleRequest` drives it, and a
 * transport overrides what its host does differently.
 */
export class Exchange<Ctx extends Context = Context> implements Serving {
  // Every request makes one of these. Class fields and # members would make that several times slower,
  // so they are only declared. Those with a ? are rarely needed, and are not set until then.
  declare readonly server: Server<Ctx>;
  declare readonly ctx: Ctx;
  declare readonly headers: CallArgs[0];
  declare readonly transportName: TransportName | undefined;
  declare protected readonly caller: Caller | undefined;
  /** As the router saw them. A host may compute these on each read, and change them afterwards. */
  declare method: string;
  declare path: string;
  /** The response headers that were set before the route ran, which even a 5xx keeps. */
  declare upstream: Presets | undefined;
  /** Holds what `ctx.set` sets: the host's response, or else one that is made on first use. */
  declare protected store: HeaderStore | undefined;
  /** The status that is sent, and the real error behind it or behind a broken stream. */
  declare protected status: number | undefined;
  declare protected error: unknown;
  declare private carried: Match | undefined;
  declare private progress: 'running' | 'complete' | 'failed' | 'aborted';
  declare private listeners: ((ending: Ending) => unknown)[] | undefined;
  declare found?: NonNullable<Serving['found']>;
  declare private contentType?: string;
  declare private streamEnd?: Promise<StreamEnd>;

  constructor(
    server: Server<Ctx>,
    ctx: Ctx,
    headers: CallArgs[0],
    transportName: TransportName | undefined,
    caller?: Caller,
  ) {
    this.server = server;
    this.ctx = ctx;
    this.headers = headers;
    this.transportName = transportName;
    this.caller = caller;
    this.method = ctx.method;
    this.path = ctx.path;
    this.upstream =
      this.store =
      this.status =
      this.error =
      this.carried =
      this.listeners =
        undefined;
    this.progress = 'running';
    (ctx as { [SERVING]?: Serving })[SERVING] = this;
  }

  /** Shows the request to the router's `onRequest`. */
  begin(): void {
    const { ctx, server } = this;
    const onRequest = optionsOf(server.router)?.onRequest;
    if (onRequest) observe(() => onRequest(ctx as Ctx & Served, this.headers), ctx, server.onError);
    if (this.store) this.upstream = copyHeaders(this.store);
  }

  /** `ctx.set` and `ctx.append`. Throws for a name or a value that HTTP does not allow. */
  setHeader(given: string, value: unknown, append: boolean): void {
    const name = given.toLowerCase();
    const text = checkHeader(name, Array.isArray(value) ? value.map(String) : String(value));
    this.store ??= memoryStore();
    if (this.store.headersSent) return;
    const earlier = append ? this.store.getHeader(name) : undefined;
    this.store.setHeader(name, earlier === undefined ? text : [earlier, text].flat().map(String));
    if (name === 'content-type') this.contentType = String(text);
  }

  hasRejected(_isGuard: boolean): boolean {
    return false;
  }

  rejection(): unknown {
    return undefined;
  }

  statusFor(result: unknown): number {
    return transportOf(this.ctx).responseOf(this.ctx, result)?.status ?? 200;
  }

  /** A response as it would be sent, with the headers that are set so far. It is for validating. */
  withPresets(answer: Answer): Answer {
    if (this.store) addPresets(answer.headers, this.store);
    return this.withType(answer);
  }

  /** What to send for what the route returned. */
  resultToSend(result: unknown): unknown {
    return unlessFresh(result, this.method, this.headers);
  }

  /** Finds the request's route, and notes it on `ctx`. Throws a 400 or a 414 for an unreadable path. */
  lookUp(): Match | undefined {
    const { ctx } = this;
    const match = this.match(this.method, this.path);
    if (match) {
      ctx.route = match.route;
      ctx.params ??= match.params;
    }
    return match;
  }

  protected match(method: string, path: string): Match | undefined {
    const { router } = this.server;
    const match = router.match(method, path);
    // What a subclass makes of a lookup is not what its `find` would run.
    if (router.match === ownMatch) this.carried = match;
    return match;
  }

  takeMatch(router: object, method: string, path: string): Match | undefined {
    if (router !== this.server.router || path !== this.path || method !== this.method)
      return undefined;
    const match = this.carried;
    this.carried = undefined;
    return match;
  }

  /** The response for what the route returned. Throws if that cannot be sent. */
  answerResult(result: unknown): Answer {
    return this.withType(resultAnswer(result, this.ctx));
  }

  private withType(answer: Answer): Answer {
    if (this.contentType && answer.kind === 'value' && answer.status !== 204)
      answer.headers['content-type'] = this.contentType;
    return answer;
  }

  /** The response for what the route threw. */
  answerError(error: unknown): Answer {
    this.resetHeaders(error);
    return errorAnswer(error, this.ctx, this.server);
  }

  protected resetHeaders(error: unknown): void {
    const { store } = this;
    if (store && !store.headersSent)
      resetHeaders(store, describeError(error).status, this.upstream);
  }

  /** Starts the stream of a response, and rejects if that fails before its first chunk. */
  async startStream(answer: Answer): Promise<void> {
    const { stream, ended } = await startStream(this.openStream(answer), this.waitsFor(answer));
    if (stream !== answer.payload) (answer as CheckedAnswer).replaceStream(stream);
    this.streamEnd = ended;
  }

  protected openStream({ payload }: Answer): Stream<string | Uint8Array> {
    return payload as Stream<string | Uint8Array>;
  }

  /** Whether the status waits for the stream's first chunk. */
  protected waitsFor({ headers }: Answer): boolean {
    return !isEventStream(headers['content-type']);
  }

  /** Notes the response that is about to be sent, and returns it. */
  finish(answer: Answer): Answer {
    if (this.store) this.addPresets(answer, this.store);
    if (this.progress === 'running') {
      this.status = answer.status;
      this.error = answer.cause;
    }
    if (!this.streamEnd) this.handedOver(true);
    this.streamEnd?.then(({ isComplete, error }) => {
      releaseStreams(this.ctx, true);
      this.error ??= error;
      this.handedOver(isComplete);
    });
    return answer;
  }

  protected addPresets({ headers, payload }: Answer, store: HeaderStore): void {
    // Only a stream's length is not known better.
    if (!isStream(payload) && this.ctx.method !== 'HEAD') store.removeHeader('content-length');
    addPresets(headers, store);
  }

  /** The adapter has taken all of the body that it will, which is the end unless a host says when. */
  protected handedOver(isComplete: boolean): void {
    this.end(isComplete);
  }

  /** Calls `listener` once, when the response has ended or nobody waits for it any more. */
  onEnd(listener: (ending: Ending) => unknown): void {
    if (typeof listener !== 'function') throw new TypeError('ctx.onEnd() takes a function');
    if (this.progress !== 'running') this.tell(listener);
    else if (this.listeners) this.listeners.push(listener);
    else {
      this.listeners = [listener];
      this.watchEnd();
    }
  }

  /** Most requests have no listener, so nothing is watched until one has. */
  protected watchEnd(): void {
    const signal = this.caller?.signal;
    if (!signal) return;
    const abort = (): void =>
      this.end(false, this.transportName === 'http' ? undefined : signal.reason);
    signal.addEventListener('abort', abort);
    this.onEnd(() => signal.removeEventListener('abort', abort));
    if (signal.aborted) abort();
  }

  /** Only the first call counts. `reason` says why the caller gave up. */
  end(isComplete: boolean, reason?: unknown): void {
    if (this.progress !== 'running') return;
    this.progress = isComplete ? 'complete' : this.error === undefined ? 'aborted' : 'failed';
    this.error ??= reason;
    if (this.listeners) for (const listener of this.listeners) this.tell(listener);
  }

  private tell(listener: (ending: Ending) => unknown): void {
    const ending = {
      status: this.status,
      error: this.error,
      aborted: this.progress === 'aborted',
    };
    observe(() => listener(ending), this.ctx, this.server.onError);
  }

  /** Makes `ctx.signal`, on its first use. */
  createSignal(): AbortSignal {
    // Some HTTP servers abort a Request's own signal after every response, and others never.
    const given = this.transportName === 'http' ? undefined : this.caller?.signal;
    if (given) return given;
    const controller = new AbortController();
    this.onEnd(() => this.progress === 'complete' || controller.abort(disconnectReason()));
    return controller.signal;
  }
}
