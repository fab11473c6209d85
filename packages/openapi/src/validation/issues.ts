import type { ErrorObject } from 'ajv';
import type { Problem, Shape } from 'one-track-validate/internal';
import { convert, isTooDeep, MAX_ISSUES, TOO_DEEP, toPointer } from 'one-track-validate/internal';

/** Something wrong with a value, at a JSON pointer. */
export type ValueIssue = Omit<Problem, 'in'>;

/** One item in the `details` of an `Invalid request` error. */
export interface Issue extends ValueIssue {
  in: 'headers' | 'cookies' | 'params' | 'query' | 'body';
}

/** A schema, ready for use. */
export interface Validator {
  readonly shape: Shape;
  /** The issues of a value. Call `isTooDeep` first, or a recursive schema may overflow the stack. */
  issuesOf(value: unknown): ValueIssue[];
}

/** A valid value, or its issues. */
export type Result = { value: unknown; issues?: undefined } | { issues: ValueIssue[] };

/** The keyword whose error holds those of another validator. */
export const DELEGATE = 'delegate';

/** The keyword that tries a second schema when the first fails. */
export const OR_ELSE = 'orElse';

/** These errors only say that a schema inside them failed. Ajv leaves a silenced one empty. */
const SUMMARY_KEYWORDS = ['if', OR_ELSE, undefined];

/** Converts and validates a string, or arrays and objects of strings. */
export function checkText(text: unknown, { shape, issuesOf }: Validator): Result {
  if (isTooDeep(text)) return invalid(TOO_DEEP);
  const value = convert(text, shape);
  const issues = issuesOf(value);
  if (issues.length === 0) return { value };
  // Where a string is allowed beside another type, it may pass as it was sent.
  return shape.types.has('string') && issuesOf(text).length === 0 ? { value: text } : { issues };
}

/** Validates a value without converting it. */
export function checkValue(value: unknown, { issuesOf }: Validator): Result {
  if (isTooDeep(value)) return invalid(TOO_DEEP);
  const issues = issuesOf(value);
  return issues.length ? { issues } : { value };
}

/** Parses and validates a parameter whose `content` is JSON. */
export function checkJson(sent: unknown, validator: Validator): Result {
  let value = sent;
  try {
    if (typeof sent === 'string') value = JSON.parse(sent);
  } catch {
    return invalid('must be JSON');
  }
  return checkValue(value, validator);
}

/** The result for a value that has one issue as a whole. */
export function invalid(message: string): Result {
  return { issues: [{ path: '', message }] };
}

/** Converts Ajv's errors to issues, without duplicates and up to `MAX_ISSUES`. */
export function toIssues(errors: readonly ErrorObject[]): ValueIssue[] {
  const issues = new Map<string, ValueIssue>();
  const seen = new Set<unknown>();

  function gather(list: readonly ErrorObject[], base: string): void {
    if (seen.has(list)) return;
    seen.add(list);
    for (const error of list) {
      if (issues.size === MAX_ISSUES) return;
      const path = base + error.instancePath;
      if (error.keyword === DELEGATE) {
        gather(error.params.errors, path);
      } else if (!SUMMARY_KEYWORDS.includes(error.keyword)) {
        const issue = toIssue(error, path);
        issues.set(`${issue.path} ${issue.message}`, issue);
      }
    }
  }

  gather(errors, '');
  return [...issues.values()];
}

/** Joins issues into one line. */
export function summarise(issues: readonly Issue[]): string {
  return issues.map((issue) => `${issue.in}${issue.path} ${issue.message}`).join('; ');
}

function toIssue({ keyword, params, message }: ErrorObject, path: string): ValueIssue {
  const extra: string | undefined = params.additionalProperty ?? params.unevaluatedProperty;
  if (extra !== undefined) return { path: path + toPointer(extra), message: 'is not allowed' };
  if (keyword === 'required') {
    return { path: path + toPointer(params.missingProperty), message: 'is required' };
  }
  if (keyword === 'type') return { path, message: `must be ${[params.type].flat().join(' or ')}` };
  if (keyword === 'const')
    return { path, message: `must be ${JSON.stringify(params.allowedValue)}` };
  if (keyword === 'enum' && params.allowedValues.length <= 20) {
    return { path, message: `must be one of ${JSON.stringify(params.allowedValues).slice(1, -1)}` };
  }
  return { path, message: message?.replace('NOT', 'not') ?? 'is not valid' };
}
