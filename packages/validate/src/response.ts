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
import { limitIssues } from './issues.js';
import type { Description } from './options.js';
import { PartValidator } from './schemas/part-validator.js';

/**
 * Runs the rest of a pipeline, and lets its outcome through unless that fails its status's schema.
 * `runRest` gets the check too, so that a transaction can ask before it commits.
 */
export type ResponseCheck = (
  runRest: (check: (result: unknown) => unknown) => unknown,
  ctx: unknown,
) => unknown;

/** Builds the response validation, or returns `undefined` if no status has a schema. */
export function responseCheck({ responses, config }: Description): ResponseCheck | undefined {
  if (!responses) return undefined;
  const validators = new Map<number, PartValidator>();
  for (const [key, schema] of Object.entries(responses)) {
    const status = Number(key);
    validators.set(
      status,
      new PartValidator('body', schema, config?.denyUnknown?.includes(status)),
    );
  }

  function errorFor(
    response: Answer,
    result?: unknown,
    options?: ErrorOptions,
  ): Eventual<Error | undefined> {
    const validator = validators.get(response.status);
    if (!validator) return undefined;
    const outcome = andThen(asReceived(response, result), (body) => validator.run(body));
    return andThen(outcome, ({ issues }) => {
      if (!issues) return undefined;
      const details = limitIssues(issues);
      const lines = details.map(({ path, message }) => `\n  ${path || '(body)'}: ${message}`);
      // Not a RouteError, whose message and details would be sent.
      const error = new Error(
        `The ${response.status} answer fails its schema:${lines.join('')}`,
        options,
      );
      return Object.assign(error, { details });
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

  return (runRest, ctx) => {
    const check = (settled: unknown): unknown => checkResult(settled, ctx);
    let result: unknown;
    try {
      result = runRest(check);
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
  if (isResponse(result) && payload && (isJson || kind === 'text'))
    return isJson ? result.clone().json() : result.clone().text();
  const text =
    isJson && payload instanceof Uint8Array ? new TextDecoder().decode(payload) : payload;
  return typeof text === 'string' && (isJson || typeof body !== 'string') ? JSON.parse(text) : text;
}
