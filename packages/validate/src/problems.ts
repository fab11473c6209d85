import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Part } from './types.js';

/** One item of a refusal's `details`. */
export interface Problem {
  in: Part;
  /** A JSON pointer into the part, such as `/owner/name`; `''` is the whole part. */
  path: string;
  message: string;
}

/** No refusal lists more than this. */
export const MAX_PROBLEMS = 100;

/** A library's issues as problems, which unlike issues hold none of the checked value. */
export function toProblems(part: Part, issues: readonly StandardSchemaV1.Issue[]): Problem[] {
  return issues.slice(0, MAX_PROBLEMS).map(({ path = [], message }) => {
    const keys = Array.from(path, (step) => String(typeof step === 'object' ? step.key : step));
    const pointer = keys.map((key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`);
    const text = pointer.join('');
    return { in: part, path: part === 'headers' ? text.toLowerCase() : text, message };
  });
}
