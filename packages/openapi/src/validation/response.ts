import { type Answer, HEAD } from 'one-track';
import { discard, naming, transportOf } from 'one-track/internal';
import { type Json, limitIssues, mapValues } from 'one-track-validate/internal';
import { cached } from '../lazy.js';
import { type Operation, responseFor } from '../upgrade/contract.js';
import type { Check } from './arguments.js';
import type { Compiler } from './compiler.js';
import { checkText, type Issue, summarise, type Validator, type ValueIssue } from './issues.js';
import { isJson, matchType } from './media-type.js';
import { parametersCheck } from './parameters.js';

/** Turns a response into a 500 if it is not what the operation declares. */
export function responseCheck(operation: Operation, compiler: Compiler): Check {
  const checks = new Map<Json, ReturnType<typeof compile>>();
  const failure = `A response schema of ${operation.label} is not valid`;

  function issuesOf(response: Answer, method: string | undefined): Issue[] {
    const upgraded = operation.upgraded();
    if (!upgraded.responses) return [];
    const declared = responseFor(upgraded, response.status);
    if (!declared) return [{ in: 'body', path: '', message: 'has a status that is not declared' }];
    const check = cached(checks, declared, () =>
      naming(failure, () => compile(declared, compiler)),
    );
    // A 204 that is declared by itself is taken as empty, whatever content it names.
    const isBodiless =
      response.status === 304 || (response.status === 204 && 204 in upgraded.responses);
    return check(response, method === HEAD || isBodiless);
  }

  return async (rest) => {
    function verify(result: unknown): unknown {
      const ctx: Json = rest.initial[3] ?? {};
      const response = !(result instanceof Error) && transportOf(ctx).responseOf(ctx, result);
      if (!response) return result;
      const details = limitIssues(issuesOf(response, ctx.method));
      if (details.length === 0) return result;
      discard(response.payload);
      // Not a RouteError, whose message and details would be sent.
      const message = `The ${response.status} answer of ${operation.label} is not as declared: ${summarise(details)}`;
      throw Object.assign(new Error(message), { details });
    }
    return verify(await rest.run(undefined, verify));
  };
}

type IssuesOf = (response: Answer, mayBeEmpty: boolean) => Issue[];

function compile(declared: Json, compiler: Compiler): IssuesOf {
  const resolve = (node: Json): Json => compiler.components.resolve(node);
  const { headers, content } = resolve(declared);
  const named = mapValues(headers, (each, name) => ({ ...resolve(each), name, in: 'header' }));
  const checkHeaders = parametersCheck(Object.values(named), 'header', compiler);
  const validators = mapValues(content, (media) => compiler.compile(media?.schema));

  return (response: Answer, mayBeEmpty: boolean): Issue[] => {
    const issues: Issue[] = [];
    checkHeaders?.(response.headers, issues);
    if (response.payload === undefined && mayBeEmpty) return issues;
    for (const issue of bodyIssues(response, validators)) issues.push({ in: 'body', ...issue });
    return issues;
  };
}

function bodyIssues(response: Answer, validators: Record<string, Validator>): ValueIssue[] {
  const { headers, body, payload } = response;
  const types = Object.keys(validators);
  const whole = (message: string): ValueIssue[] => [{ path: '', message }];
  if (types.length === 0) return [];
  if (payload === undefined) {
    const isDescribed = types.every((type) => validators[type]?.shape.types.size);
    return isDescribed ? whole('is required') : [];
  }
  const type = String(headers['content-type']);
  // A returned value is sent as application/json, also where the document names a kind of it.
  const validator =
    validators[matchType(type, types) ?? (isJson(type) ? types.find(isJson) : '') ?? ''];
  if (!validator) return whole(`must be ${types.join(' or ')}, not ${type}`);
  const text =
    isJson(type) && payload instanceof Uint8Array ? new TextDecoder().decode(payload) : payload;
  const { shape } = validator;
  if (typeof text !== 'string' || shape.isBinary) return [];
  if (!isJson(type) && typeof body === 'string') {
    // The schema of XML describes what it holds, not its text.
    return /xml/.test(type) ? [] : (checkText(text, validator).issues ?? []);
  }
  let sent: unknown;
  try {
    sent = JSON.parse(text);
  } catch {
    return whole('must be JSON');
  }
  return validator.issuesOf(sent);
}
