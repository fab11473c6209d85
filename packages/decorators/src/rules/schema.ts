import { isRecord, naming } from 'one-track/internal';
import type { Schema } from 'one-track-validate';
import { apply, checkRule, type FieldRule, type Issue } from './rule.js';

/** The fields of a map that are in the short form. */
function rulesIn(declared: unknown): Record<string, FieldRule> {
  if (!isRecord(declared) || '~standard' in declared) return {};
  const rules = Object.entries(declared).filter(([, field]) => !('~standard' in Object(field)));
  return Object.fromEntries(rules) as Record<string, FieldRule>;
}

/** Throws if a field in the short form is wrong, and names it. */
export function checkRules(declared: unknown): void {
  for (const [name, rule] of Object.entries(rulesIn(declared))) naming(name, () => checkRule(rule));
}

/** What was declared, with a Standard Schema in place of each field in the short form. */
export function toSchema(declared: unknown): Schema {
  const rules = Object.entries(rulesIn(declared));
  if (rules.length === 0) return declared as Schema;
  const fields = rules.map(([name, rule]) => [name, toStandard(rule)]);
  return { ...(declared as object), ...Object.fromEntries(fields) };
}

function toStandard(rule: FieldRule): object {
  function validate(given: unknown): { value: unknown } | { issues: Issue[] } {
    const issues: Issue[] = [];
    const value = apply(rule, given, [], issues);
    return issues.length > 0 ? { issues } : { value };
  }
  const describe = (): object => toJsonSchema(rule);
  const jsonSchema = { input: describe, output: describe };
  return { '~standard': { version: 1, vendor: 'one-track', validate, jsonSchema } };
}

function toJsonSchema({ required: _, example, items, properties, ...same }: FieldRule): object {
  const fields = Object.entries(properties ?? {});
  const required = fields.filter(([, rule]) => rule.required).map(([name]) => name);
  return {
    ...same,
    ...(example !== undefined && { examples: [example] }),
    ...(items && { items: toJsonSchema(items) }),
    ...(properties && {
      properties: Object.fromEntries(fields.map(([name, rule]) => [name, toJsonSchema(rule)])),
    }),
    ...(required.length > 0 && { required }),
  };
}
