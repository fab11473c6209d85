import { type AnyStep, Around, RouteError } from 'one-track';
import { naming, setQuery } from 'one-track/internal';
import type { Operation } from '../upgrade/contract.js';
import { type Json, lazy } from '../values.js';
import { bodyCheck } from './body.js';
import { type CallArguments, setState } from './call.js';
import type { Compiler } from './compiler.js';
import { parseCookies } from './cookies.js';
import { cookieSplitter, pathSplitter, querySplitter } from './encoded.js';
import { parametersCheck } from './parameters.js';
import { MAX_PROBLEMS, type Problem } from './problems.js';
import { querystringCheck } from './querystring.js';
import type { Verdict } from './verdict.js';

/** The step that checks a call and hands on its converted arguments. It compiles on first use. */
export function requestStep(operation: Operation, compiler: Compiler): AnyStep {
  const compiled = lazy(() =>
    naming(`A request schema of ${operation.label} is not valid`, () =>
      compile(operation.upgraded(), compiler),
    ),
  );

  return Around<CallArguments, CallArguments>((next, params, headers = {}, body, ctx, ...more) => {
    const checks = compiled();
    const problems: Problem[] = [];
    const newHeaders = checks.headers?.(headers, problems) ?? headers;
    const cookies = checks.cookies?.(
      parseCookies(headers.cookie, checks.verbatimCookies),
      problems,
      cookieSplitter(headers.cookie),
    );
    const newParams =
      checks.params?.(params, problems, pathSplitter(ctx?.path, operation.template)) ?? params;
    const declared = checks.query?.(ctx?.query, problems, querySplitter(ctx?.querystring));
    const query =
      checks.querystring?.(declared ?? ctx?.query ?? {}, ctx?.querystring ?? '', problems) ??
      declared;

    function proceed(verdict: Verdict): Promise<unknown> {
      if (verdict.faults || problems.length) {
        for (const fault of verdict.faults ?? []) problems.push({ in: 'body', ...fault });
        throw new RouteError(400, 'Invalid request', { details: problems.slice(0, MAX_PROBLEMS) });
      }
      if (cookies) setState(ctx, 'cookies', cookies);
      if (query && ctx) setQuery(ctx, query);
      return next(newParams, newHeaders, verdict.value, ctx, ...more);
    }

    const verdict = checks.body?.(body, headers, ctx ?? {}) ?? { value: body };
    return verdict instanceof Promise ? verdict.then(proceed) : proceed(verdict);
  });
}

function compile({ parameters = [], requestBody }: Json, compiler: Compiler) {
  const { components } = compiler;
  const all = parameters.map((parameter: Json) => components.resolve(parameter));
  return {
    headers: parametersCheck(all, 'header', compiler),
    cookies: parametersCheck(all, 'cookie', compiler),
    params: parametersCheck(all, 'path', compiler),
    query: parametersCheck(all, 'query', compiler),
    querystring: querystringCheck(all, compiler),
    verbatimCookies: all.flatMap(({ name, style }: Json) => (style === 'cookie' ? [name] : [])),
    body: requestBody ? bodyCheck(components.resolve(requestBody), compiler) : undefined,
  };
}
