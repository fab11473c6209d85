import { convert, isTooDeep, TOO_DEEP } from 'one-track-validate/internal';
import type { Validator } from './compiler.js';
import type { ValueIssue } from './issues.js';

/** A valid value, or its issues. */
export type Result = { value: unknown; issues?: undefined } | { issues: ValueIssue[] };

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
