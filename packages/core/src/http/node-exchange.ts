import type { Context } from '../router/types/route.js';
import { disconnectReason } from '../serve/report.js';
import type { Answer } from '../serve/response/answer.js';
import { copyHeaders, resetHeaders } from './error-headers.js';
import { HttpExchange } from './http-exchange.js';
import type { NodeHeaders, NodeRequest, NodeResponse } from './message.js';

/** A request of node:http or node:http2, whose response the host and the steps can reach too. */
export class NodeExchange<
  Ctx extends Context & { req: NodeRequest; res: NodeResponse },
> extends HttpExchange<Ctx> {
  /** The response headers that were set before the router got the request. */
  readonly upstream: NodeHeaders = copyHeaders(this.ctx.res);

  override answerError(error: unknown): Answer {
    const answer = super.answerError(error);
    this.resetHeaders(answer.status);
    return answer;
  }

  protected resetHeaders(status: number): void {
    if (!this.ctx.res.headersSent) resetHeaders(this.ctx.res, status, this.upstream);
  }

  /** Tells the client that a response is incomplete. HTTP/2 only does so when it is given an error. */
  breakOff(): void {
    const { req, res } = this.ctx;
    if (res.writableEnded) return;
    res.destroy(req.httpVersionMajor > 1 ? new Error('The response failed') : undefined);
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
    if (res.writableEnded && res.writableFinished) end(true);
    else if (res.destroyed || req.socket.destroyed) abort();
    // On HTTP/2, a response that is cut off finishes like any other.
    res.on('finish', () => end(res.writableEnded));
    res.on('close', abort);
    // A pipelined request's response has no socket until its turn, and hears nothing of a disconnect.
    if (res.socket) return;
    req.socket.on('close', abort);
    this.onEnd(() => req.socket.off('close', abort));
  }

  override createSignal(): AbortSignal {
    const controller = new AbortController();
    this.onEnd(() => this.ctx.res.writableEnded || controller.abort(disconnectReason()));
    return controller.signal;
  }
}
