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

/** Converts a library's issues to `details`, which hold no part of the validated value. */
export function toDetails(part: Part, issues: readonly StandardSchemaV1.Issue[]): Problem[] {
  return issues.slice(0, MAX_ISSUES).map(({ path = [], message }) => {
    const keys = Array.from(path, (step) => String(typeof step === 'object' ? step.key : step));
    const text = toPointer(...keys);
    return { in: part, path: part === 'headers' ? text.toLowerCase() : text, message };
  });
}
