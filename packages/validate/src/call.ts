import { type Context, RouteError } from 'one-track';
import { bodyState, MAX_DEPTH, setQuery, TOO_DEEP } from 'one-track/internal';
import { type Description, PARTS } from './options.js';
import { MAX_PROBLEMS, type Problem } from './problems.js';
import { Checker, type Outcome } from './schemas/checker.js';
import type { Part } from './types.js';
import { isDeeperThan } from './values.js';

/** Checks a call's arguments, and gives those to hand on. `initial` is what the call began with. */
export type CallCheck = (args: unknown[], initial: readonly unknown[]) => Promise<unknown[]>;

type Parts = Record<Part, unknown>;

const UNREAD = 'has a type that no body parser reads';

const FORM = /^\s*(application\/x-www-form-urlencoded|multipart\/form-data)/i;

/** The check of the parts that a description has schemas for, if it has any. */
export function callCheck(description: Description): CallCheck | undefined {
  const { denyUnknown, alternate, httpErrorCode = 400, nextOnError } = description.config ?? {};
  const checkers = PARTS.flatMap((part) => {
    const schema = description[part];
    return schema ? [new Checker(part, schema, denyUnknown?.includes(part) ?? false)] : [];
  });
  if (checkers.length === 0) return undefined;
  // An Around that retries comes by again, when `ctx.query` has already been converted.
  const queries = new WeakMap<object, unknown>();

  return async (args, initial) => {
    if (args.length === 1 && initial.length > 1) {
      throw new TypeError(
        "validate() needs the call's own arguments, but the step before it replaced them. " +
          'If that is a guard, wrap it in Tap()',
      );
    }
    const [params, headers, body, ...rest] = args;
    const ctx = initial[3] as Context;
    if ((description.query || nextOnError) && !ctx) {
      throw new TypeError(
        'validate() needs the ctx of a call. Use an adapter or respond(), ' +
          'or call find(method, path, headers, body, { query, state })',
      );
    }
    if (description.query && !queries.has(initial)) queries.set(initial, ctx.query);
    const parts: Parts = { params, query: queries.get(initial), headers, body };
    const outcomes = await Promise.all(checkers.map((checker) => checkPart(checker, parts, ctx)));
    const isExcused = checkers.some(
      ({ part }, index) => alternate?.includes(part) && !outcomes[index]?.problems,
    );

    let problems: Problem[] | undefined;
    for (const [index, checker] of checkers.entries()) {
      const { part } = checker;
      const outcome = outcomes[index] as Outcome;
      if (!outcome.problems) parts[part] = outcome.value;
      else if (isExcused && alternate?.includes(part))
        parts[part] = checker.substitute(parts[part]);
      else problems = [...(problems ?? []), ...outcome.problems];
    }
    if (problems) {
      const details = problems.slice(0, MAX_PROBLEMS);
      const status = problems.some(({ message }) => message === UNREAD) ? 415 : httpErrorCode;
      const error = new RouteError(status, 'Invalid request', { details });
      if (!nextOnError) throw error;
      ctx.state ??= {};
      ctx.state.routeValidationError = error;
    }
    if (description.query) setQuery(ctx, parts.query);
    return [parts.params, parts.headers, parts.body, ...rest];
  };
}

function checkPart(checker: Checker, parts: Parts, ctx: unknown): Outcome | Promise<Outcome> {
  const { part } = checker;
  if (part !== 'body') return checker.run(parts[part] ?? {}, part === 'query');
  const { body } = parts;
  if (isDeeperThan(body, MAX_DEPTH)) {
    return { problems: [{ in: part, path: '', message: TOO_DEEP }] };
  }
  const type = (parts.headers as Record<string, unknown> | undefined)?.['content-type'];
  const state = bodyState(ctx, body, parts.headers);
  if (state === 'unread') return { problems: [{ in: part, path: '', message: UNREAD }] };
  return checker.run(state === 'absent' ? undefined : body, FORM.test(String(type)));
}
