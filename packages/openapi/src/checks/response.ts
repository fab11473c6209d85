import { type Answer, type AnyStep, Around, HEAD } from 'one-track';
import { discard, naming, transportOf } from 'one-track/internal';
import type { Operation } from '../upgrade/contract.js';
import { type Json, mapValues } from '../values.js';
import type { Checker, Compiler } from './compiler.js';
import { isJson, matchType } from './media-type.js';
import { parametersCheck } from './parameters.js';
import { type Fault, MAX_PROBLEMS, type Problem, summarise } from './problems.js';
import { checkText } from './verdict.js';

type ResponseCheck = (answer: Answer, mayBeEmpty: boolean) => Problem[];

/** The response that an operation declares for a status: exactly, by its range, or as the default. */
export function responseFor({ responses = {} }: Json, status: number): Json | undefined {
  return responses[status] ?? responses[`${Math.floor(status / 100)}XX`] ?? responses.default;
}

/** The step that fails a call whose answer is not what the operation declares. */
export function responseStep(operation: Operation, compiler: Compiler): AnyStep {
  const checks = new Map<Json, ResponseCheck>();

  function problemsOf(answer: Answer, method: string | undefined): Problem[] {
    const upgraded = operation.upgraded();
    if (!upgraded.responses) return [];
    const declared = responseFor(upgraded, answer.status);
    if (!declared) return [{ in: 'body', path: '', message: 'has a status that is not declared' }];
    let check = checks.get(declared);
    if (!check) {
      check = naming(`A response schema of ${operation.label} is not valid`, () =>
        compile(compiler.components.resolve(declared), compiler),
      );
      checks.set(declared, check);
    }
    // A 204 that is declared by itself is taken as empty, whatever content it names.
    const isBodiless =
      answer.status === 304 || (answer.status === 204 && 204 in upgraded.responses);
    return check(answer, method === HEAD || isBodiless);
  }

  return Around(async (next) => {
    const result = await next();
    const ctx = next.initial[3] ?? {};
    const answer = transportOf(ctx).responseOf(ctx, result);
    if (!answer) return result;
    const details = problemsOf(answer, ctx.method).slice(0, MAX_PROBLEMS);
    if (details.length === 0) return result;
    discard(answer.payload);
    // Not a RouteError, whose message and details would be sent.
    const message = `The ${answer.status} answer of ${operation.label} is not as declared: ${summarise(details)}`;
    throw Object.assign(new Error(message), { details });
  });
}

function compile({ headers, content }: Json, compiler: Compiler): ResponseCheck {
  const asParameter = (header: Json, name: string): Json => ({
    ...compiler.components.resolve(header),
    name,
    in: 'header',
  });
  const checkHeaders = parametersCheck(
    Object.values(mapValues(headers, asParameter)),
    'header',
    compiler,
  );
  const checkers: Record<string, Checker> = mapValues(content, (media) =>
    compiler.compile(media?.schema),
  );

  return (answer, mayBeEmpty) => {
    const problems: Problem[] = [];
    checkHeaders?.(answer.headers, problems);
    if (answer.payload === undefined && mayBeEmpty) return problems;
    return [
      ...problems,
      ...bodyFaults(answer, checkers).map((fault) => ({ in: 'body' as const, ...fault })),
    ];
  };
}

function bodyFaults(
  { headers, body, payload }: Answer,
  checkers: Record<string, Checker>,
): Fault[] {
  const types = Object.keys(checkers);
  const whole = (message: string): Fault[] => [{ path: '', message }];
  if (types.length === 0) return [];
  if (payload === undefined) {
    const isDescribed = types.every((type) => checkers[type]?.shape.types.size);
    return isDescribed ? whole('is required') : [];
  }
  const type = String(headers['content-type']);
  // A returned value is sent as application/json, also where the document names a kind of it.
  const checker =
    checkers[matchType(type, types) ?? (isJson(type) ? types.find(isJson) : '') ?? ''];
  if (!checker) return whole(`must be ${types.join(' or ')}, not ${type}`);
  const text =
    isJson(type) && payload instanceof Uint8Array ? new TextDecoder().decode(payload) : payload;
  const { shape } = checker;
  if (typeof text !== 'string' || shape.isBinary) return [];
  if (!isJson(type) && typeof body === 'string') {
    // The schema of XML describes what it holds, not its text.
    return /xml/.test(type) ? [] : (checkText(text, checker).faults ?? []);
  }
  let sent: unknown;
  try {
    sent = JSON.parse(text);
  } catch {
    return whole('must be JSON');
  }
  return checker.faultsOf(sent);
}
