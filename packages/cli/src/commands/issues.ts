import { type InputIssue, keysOf } from 'one-track-openapi/internal';
import type { Flags } from './flags.js';

/** Describes the validation issues of an error, each under the flag that it concerns. */
export function describeIssues(error: unknown, flags: Flags): string[] {
  const { details } = Object(error);
  const issues = Array.isArray(details) ? details.filter(isIssue) : [];
  return issues.map((issue) => `${subjectOf(issue, flags)}: ${issue.message}`);
}

function isIssue(item: Partial<InputIssue> | null): item is InputIssue {
  return [item?.in, item?.path, item?.message].every((field) => typeof field === 'string');
}

function subjectOf({ in: part, path }: InputIssue, flags: Flags): string {
  const keys = keysOf(path);
  if (part === 'headers' && keys.length > 0) return `--header ${keys[0]}`;
  const field = flags.fields.find(
    (candidate) => candidate.in === part && (candidate.key ?? keys[0]) === keys[0],
  );
  if (!field) return [part, ...keys].join('.');
  return `--${flags.nameOf({ field, keys: field.key === undefined ? keys : keys.slice(1) })}`;
}
