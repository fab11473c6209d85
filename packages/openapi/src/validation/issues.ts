import type { ErrorObject } from 'ajv';
import { MAX_ISSUES, toPointer } from 'one-track-validate/internal';

/** Something wrong with a value, at a JSON pointer. */
export interface ValueIssue {
  path: string;
  message: string;
}

/** One item in the `details` of an `Invalid request` error. */
export interface Issue extends ValueIssue {
  in: 'headers' | 'cookies' | 'params' | 'query' | 'body';
}

/** The keyword whose error holds those of another validator. */
export const DELEGATE = 'delegate';

/** The keyword that tries a second schema when the first fails. */
export const OR_ELSE = 'orElse';

/** These errors only say that a schema inside them failed. Ajv leaves a silenced one empty. */
const SUMMARY_KEYWORDS = ['if', OR_ELSE, undefined];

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
