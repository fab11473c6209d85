import { isReply, Reply } from '../base/reply.js';
import type { AnyRouteManager } from '../router/route-manager.js';
import type { CallArgs, Context, Match } from '../router/types/route.js';
import type { Answer } from '../serve/response/answer.js';
import { addPresets, type HeaderStore } from '../serve/response/preset-headers.js';
import { DEFAULT_TRANSPORT, type Transport } from '../serve/transport.js';
import { HttpExchange, type HttpOptions, type HttpServer, httpSettings } from './http-exchange.js';
import type { NodeRequest, NodeResponse } from './message.js';
import { readNodeBody } from './read-node-body.js';
import { uploadsOf } from './uploads.js';

type HostContext = Context & { req: NodeRequest; res: NodeResponse };

/** `httpSettings` for a host with Node's request and response. `openAsBlob` is that of node:fs. */
export function nodeSettings<Ctx extends HostContext & { request?: object }>(
  owner: string,
  router: AnyRouteManager,
  options: HttpOptions<Ctx>,
  openAsBlob: (path: string) => Promise<unknown>,
): HttpServer<Ctx> & { transport: Transport<Ctx> } {
  const transport: Transport<Ctx> = {
    ...DEFAULT_TRANSPORT,
    files: ({ req, request }) => uploadsOf(request ?? req, openAsBlob),
    responseOf: (ctx, result) =>
      ctx.res.headersSent ? undefined : DEFAULT_TRANSPORT.responseOf(ctx, result),
  };
  return { ...httpSettings(owner, router, options, readNodeBody), transport };
}

/** A request of node:http or node:http2, whose response the host and the steps can reach too. */
export class NodeExchange<Ctx extends HostContext> extends HttpExchange<Ctx> {
  /** The host's status after the previous step. One that was there before a step is not its doing. */
  declare private seenStatus: number;
  declare private isRejected?: boolean;

  constructor(server: HttpServer<Ctx>, ctx: Ctx, headers: CallArgs[0], isMiddleware = true) {
    super(server, ctx, headers, undefined, isMiddleware);
    this.seenStatus = 0;
    this.store = ctx.res;
  }

  /** The status that steps have set on the host's response. */
  protected hostStatus(): number {
    return this.ctx.res.statusCode;
  }

  /** Each `find` asks for the match, so this is where a pipeline begins. */
  override takeMatch(router: object, method: string, path: string): Match | undefined {
    this.seenStatus = this.hostStatus();
    return super.takeMatch(router, method, path);
  }

  override hasRejected(isGuard: boolean): boolean {
    const status = this.hostStatus();
    const isNew = status !== this.seenStatus;
    this.seenStatus = status;
    if (this.isRejected) return true;
    if (status < 300 && !isGuard) return false;
    const isDenial = status === 401 || status === 403;
    const hasEnded = this.ctx.res.writableEnded;
    // A plain step may preset a status, or respond with a success and go on working.
    const rejects = isGuard
      ? hasEnded || isDenial || (isNew && status >= 300)
      : isNew && (isDenial || hasEnded);
    if (rejects) this.isRejected = true;
    return rejects;
  }

  override rejection(): unknown {
    return new Reply(undefined, { status: this.hostStatus() });
  }

  /** An Around may replace a rejection with another, but not with a success. */
  override resultToSend(result: unknown): unknown {
    if (!this.isRejected) return super.resultToSend(result);
    return result instanceof Error || (isReply(result) && result.status >= 300)
      ? result
      : this.rejection();
  }

  /** The host sends preset headers by itself, and would replace those that must be combined. */
  protected override addPresets({ headers }: Answer, store: HeaderStore): void {
    if (headers.vary || headers['set-cookie']) addPresets(headers, store);
  }

  /** Tells the client that a response is incomplete. HTTP/2 only does so when it is given an error. */
  breakOff(): void {
    const { req, res } = this.ctx;
    if (res.writableEnded) return;
    const error = new Error('The response failed');
    res.destroy(req.httpVersionMajor > 1 ? error : undefined);
    // A serverless host has no socket to close, and waits for the response to end or fail.
    if (res.socket && !res.socket.destroyed && res.listenerCount('error')) res.emit('error', error);
  }

  /** The response itself says when it has ended. */
  protected override handedOver(): void {}

  protected override watchEnd(): void {
    const { req, res } = this.ctx;
    const end = (isComplete: boolean): void => {
      this.status = res.headersSent ? res.statusCode : undefined;
      this.end(isComplete);
    };
    const abort = (): void => end(false);
    const hasFinished = res.writableEnded && res.writableFinished;
    if (hasFinished || res.destroyed || req.socket.destroyed) return void end(hasFinished);
    // On HTTP/2, a response that is cut off finishes like any other.
    res.on('finish', () => end(req.httpVersionMajor < 2 || res.writableEnded));
    res.on('close', abort);
    // A pipelined request's response has no socket until its turn, and hears nothing of a disconnect.
    if (res.socket) return;
    req.socket.on('close', abort);
    this.onEnd(() => req.socket.off('close', abort));
  }
}

/** What a framework's mounting has cut from the front of `originalUrl`, to leave `path`. */
export function basePathOf(originalUrl: string, path: string): string {
  const original = originalUrl.replace(/^\w+:\/\/[^/]*|\?.*/g, '');
  const rest = path.replace(/^\/|\/$/g, '');
  const end = rest ? original.lastIndexOf(rest) : original.length;
  const base = original.slice(0, Math.max(end, 0)).replace(/\/$/, '');
  // It goes into a Location header, so it must not be able to name a host.
  return /^\/[^/\\]/.test(base) ? base : '';
}
