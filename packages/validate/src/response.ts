import type { Answer } from 'one-track';
import {
  bodyKind,
  describeError,
  discard,
  isThenable,
  type Rest,
  transportOf,
} from 'one-track/internal';
import { andThen, type Eventual } from './eventual.js';
import { limitIssues } from './issues.js';
import type { Description } from './options.js';
import { mapValues } from './reader/json.js';
import { PartValidator } from './schemas/part-validator.js';

/** Runs the rest of a pipeline, and lets its outcome through unless that fails its status's schema. */
type ResponseCheck = (rest: Rest, args: unknown[] | undefined) => unknown;

/** Builds the response validation, or returns `undefined` if no status has a schema. */
export function responseCheck({ responses, config }: Description): ResponseCheck | undefined {
  if (!responses) return undefined;
  const validators: Record<number, PartValidator> = mapValues(
    responses,
    (schema, key) => new PartValidator('body', schema, config?.denyUnknown?.includes(Number(key))),
  );

  function errorFor(response: Answer, result: unknown, options = {}): Eventual<Error | undefined> {
    const validator = validators[response.status];
    if (!validator) return undefined;
    const outcome = andThen(asReceived(response, result), (body) => validator.run(body));
    return andThen(outcome, ({ issues }) => {
      if (!issues) return undefined;
      const details = limitIssues(issues);
      const lines = details.map(({ path, message }) => `\n  ${path || '(body)'}: ${message}`);
      const message = `The ${response.status} answer fails its schema:${lines.join('')}`;
      // Not a RouteError, whose message and details would be sent.
      return Object.assign(new Error(message, options), { details });
    });
  }

  function checkResult(result: unknown, ctx: unknown): unknown {
    const transport = transportOf(ctx);
    const response = transport.responseOf(ctx, result);
    if (!response) return result;
    return andThen(errorFor(response, result), (error) => {
      if (!error) return result;
      discard(response.payload);
      transport.dropResponse(ctx);
      throw error;
    });
  }

  function checkError(cause: unknown, ctx: unknown): Eventual<never> {
    return andThen(errorFor(describeError(cause, ctx), undefined, { cause }), (error) => {
      throw error ?? cause;
    });
  }

  return (rest, args) => {
    const ctx = rest.initial[3];
    const check = (settled: unknown): unknown => checkResult(settled, ctx);
    let result: unknown;
    try {
      // The rest gets the check too, so that a transaction can ask before it commits.
      result = rest.run(args, check);
    } catch (error) {
      return checkError(error, ctx);
    }
    if (!isThenable(result)) return check(result);
    return Promise.resolve(result).then(check, (error) => checkError(error, ctx));
  };
}

/** The body as the client will read it: a Date is a string, and what `toJSON` hides is gone. */
function asReceived({ headers, body, payload }: Answer, result: unknown): Eventual<unknown> {
  const kind = bodyKind(headers['content-type']);
  const isJson = kind === 'json' || /\/json\s*(;|$)/i.test(String(headers['content-type']));
  const mayBeText = typeof payload === 'object' && (isJson || kind === 'text');
  if (mayBeText && Object.prototype.toString.call(result) === '[object Response]')
    return (result as Response).clone()[isJson ? 'json' : 'text']();
  const text =
    isJson && payload instanceof Uint8Array ? new TextDecoder().decode(payload) : payload;
  return typeof text === 'string' && (isJson || typeof body !== 'string') ? JSON.parse(text) : text;
}
