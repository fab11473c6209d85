import type { InputIssue } from 'one-track-openapi/internal';
import type { Flags } from './flags.js';

/** Describes the validation issues in an error body, each under the flag that it concerns. */
export function describeIssues(body: unknown, flags: Flags): string[] {
  return issuesIn(body, 3).map((issue) => `${subjectOf(issue, flags)}: ${issue.message}`);
}

/** An API with its own error format may keep the issues under any name. */
function issuesIn(value: unknown, depth: number): InputIssue[] {
  if (typeof value !== 'object' || value === null || depth < 0) return [];
  const { in: part, path, message } = value as InputIssue;
  if ([part, path, message].every((item) => typeof item === 'string')) return [value as InputIssue];
  if (ArrayBuffer.isView(value) || Symbol.asyncIterator in value) return [];
  return Object.values(value).flatMap((inner) => issuesIn(inner, depth - 1));
}

function subjectOf({ in: part, path }: InputIssue, flags: Flags): string {
  const keys = path
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  if (part === 'headers' && keys.length > 0) return `--header ${keys[0]}`;
  const field = flags.fields.find(
    (candidate) => candidate.in === part && (candidate.key ?? keys[0]) === keys[0],
  );
  if (!field) return [part, ...keys].join('.');
  return `--${flags.nameOf({ field, keys: field.key === undefined ? keys : keys.slice(1) })}`;
}
