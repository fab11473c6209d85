import { GET } from '../base/methods.js';
import { type Serving, servingOf } from '../router/serving.js';
import { type Answer, resultAnswer } from './response/answer.js';

/** Whether a request had a body, and whether it was read. */
export type BodyState = 'parsed' | 'absent' | 'unread';

/**
 * What a validating step asks of a transport whose `ctx` holds part of the request or response.
 * The defaults suit every transport that reads the body itself and sends what a route returns.
 */
export interface Transport<Ctx = unknown> {
  /** What is behind a `body` argument that is `undefined` or `{}`. */
  emptyBodyState(ctx: Ctx, body: unknown, headers: Record<string, unknown>): BodyState;
  /** The uploaded files that are not in the `body` argument, by field name. */
  files(ctx: Ctx): Promise<Record<string, File | File[]>> | undefined;
  /** Gives a form field back its name, if the body parser nested `a.b` or `a[b]`. */
  restoreField(fields: Record<string, unknown>, name: string, declared: ReadonlySet<string>): void;
  /** What would be sent for a result, as if to a GET. Nothing if a step responds by itself. */
  responseOf(ctx: Ctx, result: unknown): Answer | undefined;
  /** Forgets a response that steps have put on `ctx`. */
  dropResponse(ctx: Ctx): void;
}

type Presetting = Serving & { withPresets(answer: Answer): Answer };

/** The transport of a `ctx` that names none. */
export const DEFAULT_TRANSPORT: Transport = {
  emptyBodyState: (_ctx, body, headers) =>
    body === undefined || !headers['content-type'] || Number(headers['content-length']) === 0
      ? 'absent'
      : 'parsed',
  files: () => undefined,
  restoreField() {},
  responseOf(ctx, result) {
    const answer = resultAnswer(result, { method: Object(ctx).method }, GET);
    return (servingOf(ctx) as Presetting | undefined)?.withPresets(answer) ?? answer;
  },
  dropResponse() {},
};

/** The transport that a request came through. A direct `find` may have no `ctx` at all. */
export function transportOf(ctx: unknown): Transport {
  const server: { router: object; transport?: Transport } | undefined = servingOf(ctx)?.server;
  return server?.transport ?? DEFAULT_TRANSPORT;
}
