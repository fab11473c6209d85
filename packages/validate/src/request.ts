import { type Context, RouteError } from 'one-track';
import { bodyKind, transportOf } from 'one-track/internal';
import { type Eventual, mapAll } from './eventual.js';
import { bodyState, setQuery } from './fields-of-request.js';
import { limitIssues, type Problem } from './issues.js';
import { type Description, PARTS } from './options.js';
import { type Outcome, PartValidator } from './schemas/part-validator.js';

const UNREAD = 'has a type that no body parser reads';

/** Where each part stands among a step's arguments. */
const POSITIONS = { params: 0, headers: 1, body: 2 };

/** Validates a step's arguments, and returns those to pass on. `initial` is what the pipeline began with. */
type RequestCheck = (args: unknown[], initial: readonly unknown[]) => Eventual<unknown[]>;

/** Builds the request validation, or returns `undefined` if no part of the request has a schema. */
export function requestCheck(description: Description): RequestCheck | undefined {
  const { denyUnknown, alternate, httpErrorCode = 400, nextOnError } = description.config ?? {};
  const maxValues = description.config?.maxValues ?? 50_000;
  const validators = PARTS.flatMap((part) => {
    const schema = description[part];
    return schema ? [new PartValidator(part, schema, denyUnknown?.includes(part), maxValues)] : [];
  });
  if (validators.length === 0) return undefined;
  const hasQuery = description.query !== undefined;
  // An Around that retries runs this step again, after `ctx.query` has already been converted.
  // So the query that it first saw is kept on the pipeline's arguments. A WeakMap is much slower.
  const QUERY = Symbol('query');

  function apply(outcomes: Outcome[], args: unknown[], query: unknown, ctx: Context): unknown[] {
    const converted = args.slice();
    let newQuery = query;
    let issues: Problem[] | undefined;
    for (let index = 0; index < validators.length; index++) {
      const validator = validators[index] as PartValidator;
      const outcome = outcomes[index] as Outcome;
      const { part } = validator;
      if (outcome.issues && !isExcused(validator, outcomes)) {
        issues = [...(issues ?? []), ...outcome.issues];
      } else if (part === 'query') {
        newQuery = outcome.issues ? validator.substitute(query) : outcome.value;
      } else {
        const at = POSITIONS[part];
        converted[at] = outcome.issues ? validator.substitute(args[at]) : outcome.value;
      }
    }
    if (issues) reject(issues, ctx);
    if (hasQuery) setQuery(ctx, newQuery);
    return converted;
  }

  /** Of the parts in `config.alternate`, one that is valid is enough. */
  function isExcused({ part }: PartValidator, outcomes: Outcome[]): boolean {
    if (!alternate?.includes(part)) return false;
    return validators.some((other, at) => alternate.includes(other.part) && !outcomes[at]?.issues);
  }

  function reject(issues: Problem[], ctx: Context): void {
    const status = issues.some(({ message }) => message === UNREAD) ? 415 : httpErrorCode;
    const error = new RouteError(status, 'Invalid request', { details: limitIssues(issues) });
    if (!nextOnError) throw error;
    ctx.state ??= {};
    ctx.state.routeValidationError = error;
  }

  return (args, initial) => {
    if (args.length === 1 && initial.length > 1) {
      throw new TypeError(
        "validate() needs the request's own arguments (params, headers, body, ctx), but the step " +
          'before it replaced them. If that is a guard, wrap it in Tap()',
      );
    }
    const ctx = initial[3] as Context;
    if ((hasQuery || nextOnError) && !ctx) {
      throw new TypeError(
        'validate() needs the ctx of a request. Use an adapter or respond(), ' +
          'or call find(method, path, headers, body, { query, state })',
      );
    }
    const kept = initial as { [QUERY]?: unknown };
    if (hasQuery) kept[QUERY] ??= ctx.query ?? {};
    const query = hasQuery ? kept[QUERY] : undefined;
    const outcomes = mapAll(validators, (validator) => checkPart(validator, args, query, ctx));
    return outcomes instanceof Promise
      ? outcomes.then((settled) => apply(settled, args, query, ctx))
      : apply(outcomes, args, query, ctx);
  };
}

function checkPart(
  validator: PartValidator,
  args: unknown[],
  query: unknown,
  ctx: unknown,
): Eventual<Outcome> {
  const { part } = validator;
  if (part === 'query') return validator.run(query, true);
  if (part !== 'body') return validator.run(args[POSITIONS[part]] ?? {}, true);
  const headers = args[1] as Record<string, unknown> | undefined;
  const body = args[2];
  const kind = bodyKind(headers?.['content-type']);
  const files = kind === 'multipart' && transportOf(ctx).files(ctx);
  if (files) return validator.runWithFiles(body, files);
  const state = bodyState(ctx, body, headers);
  if (state === 'unread') return { issues: [{ in: part, path: '', message: UNREAD }] };
  const isForm = kind === 'form' || kind === 'multipart';
  return validator.run(state === 'absent' ? undefined : body, isForm);
}
