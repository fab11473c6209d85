import { type Answer, errorAnswer, GET, HEAD, Reply, resultAnswer } from 'one-track';
import type { Description } from './options.js';
import { Checker } from './schemas/checker.js';

/** Awaits the rest of a pipeline, and lets its outcome by unless that fails its status's schema. */
export type AnswerCheck = (pending: Promise<unknown>, ctx: unknown) => Promise<unknown>;

/** What a Koa handler may have set in place of returning it, or beside. */
interface KoaAnswer {
  response: { _explicitStatus?: boolean };
  status: number;
  type: string;
  body: unknown;
}

// As for a GET, because the answer to a HEAD has no body to check.
const AS_GET = { method: GET };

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
      throw (await faultOf(errorAnswer(cause, AS_GET, { onError() {} }), { cause })) ?? cause;
    });
    const koa = isKoa(ctx) ? ctx : undefined;
    const answer = answerOf(result, koa);
    const fault = await faultOf(answer);
    if (!fault) return result;
    // The answer to a HEAD closes a stream that it will not send.
    resultAnswer(answer.payload, { method: HEAD });
    if (koa) koa.body = null;
    throw fault;
  };
}

function answerOf(result: unknown, koa: KoaAnswer | undefined): Answer {
  const answer = resultAnswer(result, AS_GET);
  if (!koa || answer.kind === 'reply') return answer;
  const isSet = result === undefined;
  const hasStatus = koa.response._explicitStatus && (isSet || koa.status !== 204);
  // A type that came with a body does not describe the value that replaces it.
  const type = isSet || koa.body === undefined ? koa.type : '';
  if (!hasStatus && !type) return answer;
  const reply = new Reply(isSet ? (koa.body ?? undefined) : result, {
    status: hasStatus ? koa.status : answer.status,
    headers: { 'content-type': type || undefined },
  });
  return resultAnswer(reply, AS_GET);
}

function isKoa(ctx: unknown): ctx is KoaAnswer {
  return typeof ctx === 'object' && ctx !== null && 'app' in ctx && 'response' in ctx;
}

/** The body as the caller will read it: a Date is a string, and what `toJSON` hides is gone. */
function asReceived({ headers, body, payload }: Answer): unknown {
  const isJson = /[/+]json\s*(;|$)/i.test(String(headers['content-type']));
  const text =
    isJson && payload instanceof Uint8Array ? new TextDecoder().decode(payload) : payload;
  return typeof text === 'string' && (isJson || typeof body !== 'string') ? JSON.parse(text) : text;
}
