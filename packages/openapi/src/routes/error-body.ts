// Writes an error in the shape of the schema that an operation declares for it.

import { isRouteError } from 'one-track/internal';
import type { Json, Shape } from 'one-track-validate/internal';
import { isObject, keysOf, mapValues, pick } from 'one-track-validate/internal';
import { cached, statusText } from '../lazy.js';
import { type Issue, summarise } from '../validation/issues.js';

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

/**
 * The body with the fields that the shape declares, or `undefined` if it has none that can be filled.
 * `usual` has the request's `path` and the default `message` and `details`, so a 5xx is masked.
 */
export function errorBody(shape: Shape, error: unknown, status: number, usual: Json): unknown {
  const { message, details, path } = usual;
  const isIssue = (item: unknown): boolean => isObject(item) && 'in' in item && 'message' in item;
  const hasIssues = Array.isArray(details) && details.length > 0 && details.every(isIssue);
  const facts = pick({
    code: status,
    status,
    message,
    error: statusText(status) ?? message,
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
  let hasIssues = false;

  function valueFor(field: Shape, name: string): unknown {
    if (Object.hasOwn(own, name) && fits(own[name], field)) return own[name];
    if (!Object.hasOwn(facts, name)) return undefined;
    if (name === 'error' && field.types.has('object')) {
      const inner = fill(field, { ...outer, within, facts: pick(facts, (key) => key !== 'error') });
      hasIssues ||= inner.hasIssues;
      return inner.body;
    }
    if (issues && /^(data|details?)$/.test(name)) {
      const staysAsItIs = name === 'detail' ? fits(facts.detail, field) : field.types.size === 0;
      const value = staysAsItIs ? facts[name] : issuesAs(field, issues, within);
      hasIssues ||= value !== undefined;
      return value;
    }
    const fact: unknown = facts[name];
    if (fits(fact, field)) return fact;
    if (field.types.has('string')) return typeof fact === 'number' ? String(fact) : facts.detail;
    return name === 'detail' && fits(facts.details, field) ? facts.details : undefined;
  }

  const body = pick(mapValues(Object.fromEntries(shape.properties()), valueFor));
  if (issues && !hasIssues) {
    for (const [name, field] of fieldsForIssues(shape, body)) {
      const value = issuesAs(field, issues, within);
      if (value !== undefined) return { body: { ...body, [name]: value }, hasIssues: true };
    }
  }
  return { body: Object.keys(body).length > 0 ? body : undefined, hasIssues };
}

function fits(value: unknown, { types }: Shape): boolean {
  const type = Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;
  return types.size === 0 || types.has(type) || (Number.isInteger(value) && types.has('integer'));
}

/** The fields that are still free and could hold the issues, with those that suit them best first. */
function fieldsForIssues(shape: Shape, body: Json): [string, Shape][] {
  const free = [...shape.properties()].filter(([name]) => !Object.hasOwn(body, name));
  const containers = free.filter(([, { types }]) => types.has('array') || types.has('object'));
  const isNamedForIssues = ([name]: [string, Shape]): boolean => HOLDS_ISSUES.test(name);
  const best = containers.filter(isNamedForIssues);
  // With nothing else filled, this may not be the schema of an error at all.
  if (Object.keys(body).length === 0) return best;
  return [...best, ...free.filter(isNamedForIssues), ...containers];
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
    return fill(field, { facts: { message: summarise(issues) }, own: {}, issues, within }).body;
  }
  const values = field.others();
  if (!values?.types.size) return { issues };
  // A map from each invalid field to its messages, as ASP.NET and Rails write it.
  const byField = new Map<string, string[]>();
  for (const { in: part, path, message } of issues) {
    cached(byField, keysOf(path).join('.') || part, () => []).push(message);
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
