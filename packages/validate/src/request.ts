import { type Context, RouteError } from 'one-track';
import {
  bodyKind,
  bodyState,
  MAX_DEPTH,
  setQuery,
  TOO_DEEP,
  transportOf,
} from 'one-track/internal';
import { type Eventual, mapAll } from './eventual.js';
import { type Description, PARTS } from './options.js';
import { MAX_PROBLEMS, type Problem } from './problems.js';
import { Checker, type Outcome } from './schemas/checker.js';
import { isDeeperThan } from './values.js';

/** Validates a step's arguments, and gives those to pass on. `initial` is what the pipeline began with. */
export type RequestCheck = (args: unknown[], initial: readonly unknown[]) => Eventual<unknown[]>;

const UNREAD = 'has a type that no body parser reads';

/** The check of the parts that a description has schemas for, if it has any. */
export function requestCheck(description: Description): RequestCheck | undefined {
  const { denyUnknown, alternate, httpErrorCode = 400, nextOnError } = description.config ?? {};
  const checkers = PARTS.flatMap((part) => {
    const schema = description[part];
    return schema ? [new Checker(part, schema, denyUnknown?.includes(part) ?? false)] : [];
  });
  if (checkers.length === 0) return undefined;
  const hasQuery = description.query !== undefined;
  // An Around that retries comes by again, when `ctx.query` has already been converted.
  const queries = new WeakMap<object, unknown>();

  function apply(outcomes: Outcome[], args: unknown[], query: unknown, ctx: Context): unknown[] {
    const converted = args.slice();
    let newQuery = query;
    let issues: Problem[] | undefined;
    for (let index = 0; index < checkers.length; index++) {
      const checker = checkers[index] as Checker;
      const outcome = outcomes[index] as Outcome;
      const { part } = checker;
      if (outcome.problems && !isExcused(checker, outcomes)) {
        issues = [...(issues ?? []), ...outcome.problems];
      } else if (part === 'query') {
        newQuery = outcome.problems ? checker.substitute(query) : outcome.value;
      } else {
        const at = positionOf(part);
        converted[at] = outcome.problems ? checker.substitute(args[at]) : outcome.value;
      }
    }
    if (issues) reject(issues, ctx);
    if (hasQuery) setQuery(ctx, newQuery);
    return converted;
  }

  /** Of the parts in `config.alternate`, one that is valid is enough. */
  function isExcused({ part }: Checker, outcomes: Outcome[]): boolean {
    if (!alternate?.includes(part)) return false;
    return checkers.some(
      (other, index) => alternate.includes(other.part) && !outcomes[index]?.problems,
    );
  }

  function reject(issues: Problem[], ctx: Context): void {
    const status = issues.some(({ message }) => message === UNREAD) ? 415 : httpErrorCode;
    const error = new RouteError(status, 'Invalid request', {
      details: issues.slice(0, MAX_PROBLEMS),
    });
    if (!nextOnError) throw error;
    ctx.state ??= {};
    ctx.state.routeValidationError = error;
  }

  return (args, initial) => {
    if (args.length === 1 && initial.length > 1) {
      throw new TypeError(
        "validate() needs the call's own arguments (params, headers, body, ctx), but the step " +
          'before it replaced them. If that is a guard, wrap it in Tap()',
      );
    }
    const ctx = initial[3] as Context;
    if ((hasQuery || nextOnError) && !ctx) {
      throw new TypeError(
        'validate() needs the ctx of a call. Use an adapter or respond(), ' +
          'or call find(method, path, headers, body, { query, state })',
      );
    }
    if (hasQuery && !queries.has(initial)) queries.set(initial, ctx.query);
    const query = hasQuery ? queries.get(initial) : undefined;
    const outcomes = mapAll(checkers, (checker) => checkPart(checker, args, query, ctx));
    return outcomes instanceof Promise
      ? outcomes.then((settled) => apply(settled, args, query, ctx))
      : apply(outcomes, args, query, ctx);
  };
}

function checkPart(
  checker: Checker,
  args: unknown[],
  query: unknown,
  ctx: unknown,
): Eventual<Outcome> {
  const { part } = checker;
  if (part === 'query') return checker.run(query ?? {}, true);
  if (part !== 'body') return checker.run(args[positionOf(part)] ?? {});
  const headers = args[1] as Record<string, unknown> | undefined;
  const body = args[2];
  if (isDeeperThan(body, MAX_DEPTH))
    return { problems: [{ in: part, path: '', message: TOO_DEEP }] };
  const kind = bodyKind(headers?.['content-type']);
  const files = kind === 'multipart' && transportOf(ctx).files(ctx);
  if (files) return files.then((uploaded) => checker.run(checker.withFiles(body, uploaded), true));
  const state = bodyState(ctx, body, headers);
  if (state === 'unread') return { problems: [{ in: part, path: '', message: UNREAD }] };
  return checker.run(
    state === 'absent' ? undefined : body,
    kind === 'form' || kind === 'multipart',
  );
}

/** Where a part stands among a step's arguments. */
function positionOf(part: 'params' | 'headers' | 'body'): number {
  return part === 'params' ? 0 : part === 'headers' ? 1 : 2;
}
