import type { StandardSchemaV1 } from '@standard-schema/spec';
import { toPointer } from './reader/pointer.js';
import type { Part } from './types.js';

/** One validation issue: an item in the `details` of an `Invalid request` error. */
export interface Problem {
  in: Part;
  /** A JSON pointer into the part, such as `/owner/name`; `''` is the whole part. */
  path: string;
  message: string;
}

/** No error lists more issues than this. */
export const MAX_ISSUES = 100;

/** The longest path or message of an issue, in characters. */
const MAX_LENGTH = 500;

/** The most bytes of JSON for the issues of one error. An error's own format may repeat them. */
const MAX_BYTES = 20_000;

/** Converts a library's issues to `details`, which hold no part of the validated value. */
export function toDetails(part: Part, issues: readonly StandardSchemaV1.Issue[]): Problem[] {
  return issues.slice(0, MAX_ISSUES).map(({ path = [], message }) => {
    const keys = Array.from(path, (step) =>
      cut(String(typeof step === 'object' ? step.key : step)),
    );
    const text = toPointer(...keys);
    return { in: part, path: part === 'headers' ? text.toLowerCase() : text, message };
  });
}

/** As many issues as one error may list, each with its path and message cut to a fixed length. */
export function limitIssues<Issue extends Omit<Problem, 'in'>>(issues: readonly Issue[]): Issue[] {
  const short = issues
    .slice(0, MAX_ISSUES)
    .map((issue) => ({ ...issue, path: cut(issue.path), message: cut(String(issue.message)) }));
  // Even one issue of escaped characters is far below the limit.
  if (short.length < 2) return short;
  const encoder = new TextEncoder();
  let bytes = 0;
  return short.filter((issue) => {
    bytes += encoder.encode(JSON.stringify(issue)).length;
    return bytes <= MAX_BYTES;
  });
}

function cut(text: string): string {
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH - 1)}…` : text;
}
