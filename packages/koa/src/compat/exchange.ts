import { Readable } from 'node:stream';
import type { Answer, Match } from 'one-track';
import { basePathOf, describeError, NodeExchange } from 'one-track/internal';
import type { KoaServer } from '../options.js';
import { hasStatus, type KoaContext } from './context.js';
import { draftOf, dropDraft, setDraft, settleDraft } from './draft.js';
import { extendContext } from './extend.js';
import { toThrown } from './failure.js';
import { changeFor, putData } from './result.js';
import { abortOnFailure, toReadable, writeAnswer } from './write.js';

/** A response that is on `ctx` already, so there is nothing to write. */
class OnContext implements Answer {
  readonly kind = 'value';
  readonly headers = {};
  readonly body = undefined;

  constructor(
    readonly status: number,
    readonly payload: Readable | undefined,
  ) {}
}

const DATA_ON_CONTEXT = new OnContext(200, undefined);

/** A request on Koa, where a response is put on `ctx` for upstream middleware to see and Koa to send. */
export class KoaExchange extends NodeExchange<KoaContext> {
  declare readonly server: KoaServer;

  constructor(server: KoaServer, ctx: KoaContext) {
    super(server, ctx, ctx.req.headers);
    extendContext(ctx);
  }

  /** Neither Koa's default 404 nor the status of a result that `fromKoa` has put on `ctx` is a step's. */
  protected override hostStatus(): number {
    const status = super.hostStatus();
    if (status < 300 || (status === 404 && !hasStatus(this.ctx))) return 200;
    const draft = draftOf(this.ctx);
    return typeof draft === 'object' && draft.status === status ? 200 : status;
  }

  /** Koa sends what the guard has put on `ctx`. */
  override rejection(): undefined {}

  /** `writeAnswer` combines them, as it must for a draft too. */
  protected override addPresets(): void {}

  override lookUp(): Match | undefined {
    const { ctx } = this;
    // Without a match, what was resolved for another router stays, because a guard may depend on it.
    const match = super.lookUp();
    if (match) ctx.params = match.params;
    if (match && ctx.mountPath) ctx.basePath = mountedUnder(ctx);
    return match;
  }

  override answerResult(result: unknown): Answer {
    const { ctx } = this;
    const isWritten = settleDraft(ctx, result);
    setDraft(ctx, 'closed');
    // With `throw`, a failure that only Koa finds would come too late to be thrown upstream.
    if (!isWritten && !this.server.options.throw && putData(ctx, result)) return DATA_ON_CONTEXT;
    const answer = changeFor(ctx, isWritten ? undefined : result);
    if (answer) return answer;
    abortOnFailure(ctx, ctx.body);
    return new OnContext(ctx.status, ctx.body instanceof Readable ? ctx.body : undefined);
  }

  override answerError(error: unknown): Answer {
    dropDraft(this.ctx);
    setDraft(this.ctx, 'closed');
    if (!this.server.options.throw) return super.answerError(error);
    const answer = describeError(error);
    if (answer.status >= 500) this.resetHeaders(error);
    return answer;
  }

  protected override openStream(answer: Answer): Readable {
    if (answer instanceof OnContext) return answer.payload as Readable;
    return toReadable(answer, () => super.openStream(answer));
  }

  protected override waitsFor(answer: Answer): boolean {
    return super.waitsFor(answer) && this.method !== 'HEAD' && !(answer instanceof OnContext);
  }

  /** Puts a response on `ctx`, or throws an error upstream if the options say so. */
  write(answer: Answer): void {
    const { ctx } = this;
    if (answer.kind !== 'error') {
      if (!(answer instanceof OnContext)) writeAnswer(ctx, answer);
    } else if (this.server.options.throw) throw toThrown(answer);
    else if (ctx.res.headersSent) this.breakOff();
    else writeAnswer(Object.assign(ctx, { respond: true }), answer);
  }
}

/** What koa-mount cut off. Its `mountPath` holds only the innermost part, and outlives the mount. */
function mountedUnder({ originalUrl, path, mountPath }: KoaContext): string {
  const base = basePathOf(originalUrl, path);
  return base.endsWith(mountPath.replace(/\/$/, '')) ? base : '';
}
