import type { Answer } from 'one-track';
import {
  bodyKind,
  describeError,
  discard,
  isResponse,
  isThenable,
  transportOf,
} from 'one-track/internal';
import { andThen, type Eventual } from './eventual.js';
import type { Description } from './options.js';
import { Checker } from './schemas/checker.js';

/** Runs the rest of a pipeline, and lets its outcome through unless that fails its status's schema. */
export type ResponseCheck = (runRest: () => unknown, ctx: unknown) => unknown;

/** The check of the statuses that a description has schemas for, if it has any. */
export function responseCheck({ responses, config }: Description): ResponseCheck | undefined {
  if (!responses) return undefined;
  const checkers = new Map<number, Checker>();
  for (const [key, schema] of Object.entries(responses)) {
    const status = Number(key);
    checkers.set(status, new Checker('body', schema, !!config?.denyUnknown?.includes(status)));
  }

  function faultOf(
    answer: Answer,
    result?: unknown,
    options?: ErrorOptions,
  ): Eventual<Error | undefined> {
    const checker = checkers.get(answer.status);
    if (!checker) return undefined;
    const outcome = andThen(asReceived(answer, result), (body) => checker.run(body));
    return andThen(outcome, ({ problems }) => {
      if (!problems) return undefined;
      const lines = problems.map(({ path, message }) => `\n  ${path || '(body)'}: ${message}`);
      // Not a RouteError, whose message and details would be sent.
      const error = new Error(
        `The ${answer.status} answer fails its schema:${lines.join('')}`,
        options,
      );
      return Object.assign(error, { details: problems });
    });
  }

  function checkResult(result: unknown, ctx: unknown): unknown {
    const transport = transportOf(ctx);
    const answer = transport.responseOf(ctx, result);
    if (!answer) return result;
    return andThen(faultOf(answer, result), (fault) => {
      if (!fault) return result;
      discard(answer.payload);
      transport.dropResponse(ctx);
      throw fault;
    });
  }

  function checkError(cause: unknown, ctx: unknown): Eventual<never> {
    return andThen(faultOf(describeError(cause, ctx), undefined, { cause }), (fault) => {
      throw fault ?? cause;
    });
  }

  return (runRest, ctx) => {
    let result: unknown;
    try {
      result = runRest();
    } catch (error) {
      return checkError(error, ctx);
    }
    if (!isThenable(result)) return checkResult(result, ctx);
    return Promise.resolve(result).then(
      (settled) => checkResult(settled, ctx),
      (error) => checkError(error, ctx),
    );
  };
}

/** The body as the client will read it: a Date is a string, and what `toJSON` hides is gone. */
function asReceived({ headers, body, payload }: Answer, result: unknown): Eventual<unknown> {
  const kind = bodyKind(headers['content-type']);
  const isJson = kind === 'json' || /\/json\s*(;|$)/i.test(String(headers['content-type']));
  if (isResponse(result) && payload && (isJson || kind === 'text'))
    return isJson ? result.clone().json() : result.clone().text();
  const text =
    isJson && payload instanceof Uint8Array ? new TextDecoder().decode(payload) : payload;
  return typeof text === 'string' && (isJson || typeof body !== 'string') ? JSON.parse(text) : text;
}
