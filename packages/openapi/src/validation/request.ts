import { RouteError } from 'one-track';
import { naming } from 'one-track/internal';
import { type Json, limitIssues, setQuery } from 'one-track-validate/internal';
import type { Operation } from '../upgrade/contract.js';
import { type Check, parseCookies, type StepArguments, setState } from './arguments.js';
import { bodyCheck } from './body.js';
import type { Compiler } from './compiler.js';
import { cookieSplitter, pathSplitter, querySplitter } from './encoded.js';
import type { Issue, Result } from './issues.js';
import { parametersCheck, querystringCheck } from './parameters.js';

/** Validates a request and passes on the converted arguments. */
export function requestCheck(operation: Operation, compiler: Compiler): Check {
  const { components } = compiler;
  const checks = naming(`A request schema of ${operation.label} is not valid`, () => {
    const { parameters = [], requestBody } = operation.upgraded();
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
  });

  return (rest, args) => {
    const [params, headers = {}, body, ctx, ...more] = args as StepArguments;
    const issues: Issue[] = [];
    const newHeaders = checks.headers?.(headers, issues) ?? headers;
    const cookies = checks.cookies?.(
      parseCookies(headers.cookie, checks.verbatimCookies),
      issues,
      cookieSplitter(headers.cookie),
    );
    const newParams =
      checks.params?.(params, issues, pathSplitter(ctx?.path, operation.template)) ?? params;
    const declared = checks.query?.(ctx?.query, issues, querySplitter(ctx?.querystring));
    const query =
      checks.querystring?.(declared ?? ctx?.query ?? {}, ctx?.querystring ?? '', issues) ??
      declared;

    function proceed(result: Result): unknown {
      if (result.issues || issues.length) {
        for (const issue of result.issues ?? []) issues.push({ in: 'body', ...issue });
        throw new RouteError(400, 'Invalid request', { details: limitIssues(issues) });
      }
      if (cookies) setState(ctx, 'cookies', cookies);
      if (query && ctx) setQuery(ctx, query);
      return rest.run([newParams, newHeaders, result.value, ctx, ...more]);
    }

    const result = checks.body?.(body, headers, ctx ?? {}) ?? { value: body };
    return result instanceof Promise ? result.then(proceed) : proceed(result);
  };
}
