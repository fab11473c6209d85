// Writes an error in the shape of the schema that an operation declares for it.

import { STATUS_CODES } from 'node:http';
import { isRouteError } from 'one-track/internal';
import type { Json, Shape } from 'one-track-validate/internal';
import { isObject, keysOf, mapValues, pick } from 'one-track-validate/internal';
import { type Issue, summarise } from '../validation/issues.js';

/** What is known of a failed request. */
export interface Failure {
  /** What was thrown. */
  readonly error: unknown;
  readonly status: number;
  /** The body that would be sent by default, so a 5xx has already been masked. */
  readonly usual: Json;
  readonly path: string | undefined;
}

/** What a body can be filled from. */
interface Known {
  /** Values by the name that error schemas usually give them. */
  readonly facts: Json;
  /** The fields of the error itself, which win. */
  readonly own: Json;
  readonly issues: Issue[] | undefined;
  /** The objects that are being filled, from the body inwards. */
  readonly within: readonly Shape[];
}

/** An object that lies deeper is a resource that the error mentions, as in Stripe's document. */
const MAX_DEPTH = 3;

/** The fields of an error that say how to send it, or that hold more than the client should see. */
const RESERVED = /^(name|message|stack|cause|status|statusCode|expose|headers|body|details)$/;

/** The names that suggest a field is for the reasons why a request is invalid. */
const HOLDS_ISSUES = /error|issue|problem|violation|invalid|validation|detail|reason|description/i;

/** What each field of an item in an array of issues gets, by the field's name. */
const ISSUE_FIELDS: [names: RegExp, read: (issue: Issue) => unknown][] = [
  [/^(message|msg|detail|description|reason|title|error)$/, ({ message }) => message],
  [/^(path|pointer)$/, ({ path }) => path],
  [/^(field|name|param|parameter|property)$/, ({ path }) => keysOf(path).join('.')],
  [/^(in|location|source)$/, (issue) => issue.in],
  [/^loc$/, (issue) => [issue.in, ...keysOf(issue.path)]],
];

/** The body with the fields that the shape declares. `undefined` if it has none that can be filled. */
export function errorBody(shape: Shape, { error, status, usual, path }: Failure): Json | undefined {
  const { message, details } = usual;
  const isIssue = (item: unknown): boolean => isObject(item) && 'in' in item && 'message' in item;
  const hasIssues = Array.isArray(details) && details.length > 0 && details.every(isIssue);
  const facts = pick({
    code: status,
    status,
    message,
    error: STATUS_CODES[status] ?? message,
    type: 'about:blank',
    path,
    data: details,
    detail: hasIssues ? summarise(details) : message,
    details,
  });
  const own = ownFields(error, status);
  return fill(shape, { facts, own, issues: hasIssues ? details : undefined, within: [] }).body;
}

/** Only an error that is meant for the client shows its fields, as with its `details`. */
function ownFields(error: unknown, status: number): Json {
  if (typeof error !== 'object' || error === null) return {};
  const { expose } = error as Json;
  const isShown =
    isRouteError(error) || expose === true || (isObject(error) && status < 500 && expose !== false);
  return isShown ? pick(error, (key) => !RESERVED.test(key)) : {};
}

function fill(shape: Shape, outer: Known): { body: Json | undefined; hasIssues: boolean } {
  const { facts, own, issues } = outer;
  // An error inside an error is its cause, of which nothing is known.
  const isCause = outer.within.some(({ possible }) =>
    possible.some((schema) => schema.properties && shape.possible.includes(schema)),
  );
  if (isCause || outer.within.length === MAX_DEPTH) return { body: undefined, hasIssues: false };
  const within = [...outer.within, shape];
  const body = new Map<string, unknown>();
  let hasIssues = false;
  for (const [name, field] of shape.properties()) {
    let value: unknown;
    if (Object.hasOwn(own, name) && fits(own[name], field)) {
      value = own[name];
    } else if (!Object.hasOwn(facts, name)) {
      continue;
    } else if (name === 'error' && field.types.has('object')) {
      const inner = fill(field, { ...outer, within, facts: pick(facts, (key) => key !== 'error') });
      value = inner.body;
      hasIssues ||= inner.hasIssues;
    } else if (issues && /^(data|details?)$/.test(name)) {
      const staysAsItIs = name === 'detail' ? fits(facts.detail, field) : field.types.size === 0;
      value = staysAsItIs ? facts[name] : issuesAs(field, issues, within);
      hasIssues ||= value !== undefined;
    } else {
      value = factAs(field, name, facts);
    }
    if (value !== undefined) body.set(name, value);
  }
  if (issues && !hasIssues) {
    for (const [name, field] of fieldsForIssues(shape, body)) {
      const value = issuesAs(field, issues, within);
      if (value === undefined) continue;
      return { body: Object.fromEntries(body.set(name, value)), hasIssues: true };
    }
  }
  return { body: body.size > 0 ? Object.fromEntries(body) : undefined, hasIssues };
}

function fits(value: unknown, { types }: Shape): boolean {
  const type = Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;
  return types.size === 0 || types.has(type) || (Number.isInteger(value) && types.has('integer'));
}

function factAs(field: Shape, name: string, facts: Json): unknown {
  const value: unknown = facts[name];
  if (fits(value, field)) return value;
  if (field.types.has('string')) return typeof value === 'number' ? String(value) : facts.detail;
  return name === 'detail' && fits(facts.details, field) ? facts.details : undefined;
}

/** The fields that are still free and could hold the issues, with those that suit them best first. */
function fieldsForIssues(shape: Shape, body: Map<string, unknown>): [string, Shape][] {
  const free = [...shape.properties()].filter(([name]) => !body.has(name));
  const containers = free.filter(([, { types }]) => types.has('array') || types.has('object'));
  const isNamedForIssues = ([name]: [string, Shape]): boolean => HOLDS_ISSUES.test(name);
  // With nothing else filled, this may not be the schema of an error at all.
  const fallbacks = body.size > 0 ? [...free.filter(isNamedForIssues), ...containers] : [];
  return [...containers.filter(isNamedForIssues), ...fallbacks];
}

/** The issues as an array, a string or an object, whichever the field can hold. */
function issuesAs(field: Shape, issues: Issue[], within: Shape[]): unknown {
  const { types, certain } = field;
  if (certain.some((schema) => 'enum' in schema || 'const' in schema)) return undefined;
  if (types.size === 0 || types.has('array')) {
    const items = issues.map((issue) => issueAs(field.item(0), issue));
    return items.includes(undefined) ? undefined : items;
  }
  if (types.has('string')) return summarise(issues);
  if (!types.has('object')) return undefined;
  if (field.properties().size > 0) {
    const facts = { message: summarise(issues) };
    return fill(field, { facts, own: {}, issues, within }).body;
  }
  const values = field.others();
  if (!values?.types.size) return { issues };
  // A map from each invalid field to its messages, as ASP.NET and Rails write it.
  const byField = new Map<string, string[]>();
  for (const { in: part, path, message } of issues) {
    const name = keysOf(path).join('.') || part;
    byField.set(name, [...(byField.get(name) ?? []), message]);
  }
  const map = Object.fromEntries(byField);
  const written = values.types.has('array') ? map : mapValues(map, (each) => each.join('; '));
  return Object.values(written).every((value) => fits(value, values)) ? written : undefined;
}

function issueAs(item: Shape, issue: Issue): unknown {
  if (!fits(issue, item)) return item.types.has('string') ? summarise([issue]) : undefined;
  const declared = [...item.properties()];
  if (declared.length === 0) return issue;
  const entries = declared.flatMap(([name, field]) => {
    const value = ISSUE_FIELDS.find(([names]) => names.test(name))?.[1](issue);
    return value !== undefined && fits(value, field) ? [[name, value] as const] : [];
  });
  const isClosed = item.certain.some((schema) => schema.additionalProperties === false);
  if (isClosed) return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  const undeclared = pick(issue, (name) => !item.properties().has(name));
  return { ...undeclared, ...Object.fromEntries(entries) };
}
