import type { Answer } from 'one-track';
import { describeError, discard, transportOf } from 'one-track/internal';
import type { Description } from './options.js';
import { Checker } from './schemas/checker.js';

/** Awaits the rest of a pipeline, and lets its outcome by unless that fails its status's schema. */
export type AnswerCheck = (pending: Promise<unknown>, ctx: unknown) => Promise<unknown>;

/** The check of the statuses that a description has schemas for, if it has any. */
export function answerCheck({ responses, config }: Description): AnswerCheck | undefined {
  if (!responses) return undefined;
  const checkers = new Map<number, Checker>();
  for (const [key, schema] of Object.entries(responses)) {
    const status = Number(key);
    checkers.set(status, new Checker('body', schema, !!config?.denyUnknown?.includes(status)));
  }

  async function faultOf(answer: Answer, options?: ErrorOptions): Promise<Error | undefined> {
    const outcome = await checkers.get(answer.status)?.run(asReceived(answer));
    if (!outcome?.problems) return undefined;
    const list = outcome.problems.map(({ path, message }) => `\n  ${path || '(body)'}: ${message}`);
    // Not a RouteError, whose message and details would be sent.
    const error = new Error(
      `The ${answer.status} answer fails its schema:${list.join('')}`,
      options,
    );
    return Object.assign(error, { details: outcome.problems });
  }

  return async (pending, ctx) => {
    const result = await pending.catch(async (cause) => {
      throw (await faultOf(describeError(cause, ctx), { cause })) ?? cause;
    });
    const transport = transportOf(ctx);
    const answer = transport.responseOf(ctx, result);
    const fault = answer && (await faultOf(answer));
    if (!fault) return result;
    discard(answer.payload);
    transport.dropResponse(ctx);
    throw fault;
  };
}

/** The body as the caller will read it: a Date is a string, and what `toJSON` hides is gone. */
function asReceived({ headers, body, payload }: Answer): unknown {
  const isJson = /[/+]json\s*(;|$)/i.test(String(headers['content-type']));
  const text =
    isJson && payload instanceof Uint8Array ? new TextDecoder().decode(payload) : payload;
  return typeof text === 'string' && (isJson || typeof body !== 'string') ? JSON.parse(text) : text;
}
