// Zod's standard entry tries a synchronous run first. That calls an asynchronous refinement twice,
// and leaves the first promise's rejection unhandled, which ends the process. So it is not used.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { MAX_ISSUES } from '../issues.js';
import type { Json } from '../reader/json.js';
import { definitionOf, isEndless, kindOf } from '../reader/outline.js';
import type { Check, SchemaResult } from './checks.js';

/** A value on its way through a schema of Zod 4, with the issues so far. */
interface Payload {
  value: unknown;
  issues: Json[];
}

/** The kinds of schema and check that run a function of the user's, which may return a promise. */
const MAY_BE_ASYNC = /^(custom|transform|promise|function|effects)$/;

/** The schemas that `stopEarly` has changed. */
const stopping = new WeakSet<Json>();

/** Whether a Standard Schema is one of Zod's. Only those of Zod 4 have `_zod`. */
export function isZod(schema: StandardSchemaV1): boolean {
  return schema['~standard'].vendor === 'zod' && 'safeParseAsync' in schema;
}

/** Whether `zodCheck` stops at the first issue of a large value. */
export function canStopZod(schema: Json): boolean {
  return schema._zod !== undefined && partsOf([schema]) !== undefined;
}

/** Validates with a Zod schema, and returns a promise only if the schema does. */
export function zodCheck(schema: Json): Check {
  let check: Check | undefined;
  return (value, isLarge) => {
    // Made on first use, because a recursive schema may not be complete before.
    check ??= schema._zod ? checkOfZod4(schema) : checkOfZod3(schema);
    return check(value, isLarge);
  };
}

function checkOfZod3(schema: Json): Check {
  const toResult = ({ success, data, error }: Json): SchemaResult =>
    success ? { value: data } : { issues: error.issues };
  return mayBeAsync([schema])
    ? (value) => schema.safeParseAsync(value).then(toResult)
    : (value) => toResult(schema.safeParse(value));
}

/** `safeParseAsync` always returns a promise. The run behind it does so only if a refinement does. */
function checkOfZod4(schema: Json): Check {
  const async = mayBeAsync([schema]);
  const fast = (async ? withFastFields(schema) : schema)._zod;
  // Zod writes the messages of issues only at the end of a run, so this schema hands them in.
  const reporter = new schema._zod.constr(schema._zod.def);
  reporter._zod.run = ({ value }: Payload) => value;
  const toResult = ({ value, issues }: Payload): SchemaResult =>
    issues.length === 0
      ? { value }
      : reporter['~standard'].validate({ issues: issues.slice(0, MAX_ISSUES) });
  return (value, isLarge) => {
    const payload = { value, issues: [] };
    if (isLarge) partsOf([schema])?.forEach(stopEarly);
    const result = isLarge
      ? schema._zod.run(payload, { async, container: { issues: [] } })
      : fast.run(payload, { async });
    return async && result instanceof Promise ? result.then(toResult) : toResult(result);
  };
}

/**
 * Zod uses its compiled parser of an object only in a synchronous run. This copy does so also before
 * a refinement or transform of the whole object, if no field may be asynchronous.
 */
function withFastFields(schema: Json): Json {
  const { def, constr } = schema._zod;
  if (def.type === 'pipe') return new constr({ ...def, in: withFastFields(def.in) });
  if (def.type !== 'object' || mayBeAsync([...Object.values(def.shape), def.catchall ?? []].flat()))
    return schema;
  const copy = new constr(def);
  copy._zod.parse = (payload: Payload) => schema._zod.parse(payload, { async: false });
  if (!def.checks?.length) copy._zod.run = copy._zod.parse;
  return copy;
}

/**
 * Zod has no option to stop at the first issue of every kind. This makes a schema skip its value if
 * the array or object around it has failed already. Runs without a `container` are not changed.
 */
function stopEarly({ _zod: internals }: Json): void {
  const { run, def } = internals;
  if (!run || stopping.has(internals)) return;
  stopping.add(internals);
  const isContainer = /^(array|tuple|object|record)$/.test(def.type);
  internals.run = (payload: Payload, context: Json) => {
    const { container } = context;
    if (!container) return run(payload, context);
    const { issues } = container;
    const last = issues.at(-1);
    // An intersection may yet withdraw these two issues.
    if (last && last.code !== 'unrecognized_keys' && last.code !== 'invalid_key') {
      // No refinement may run on what is left unvalidated.
      last.continue = false;
      return payload;
    }
    container.issues = isContainer ? payload.issues : [];
    try {
      return run(payload, context);
    } finally {
      container.issues = issues;
    }
  };
}

function mayBeAsync(schemas: Json[]): boolean {
  const runsCode = (part: Json): boolean =>
    MAY_BE_ASYNC.test(kindOf(part)) || definitionOf(part).transform !== undefined;
  return partsOf(schemas)?.some(runsCode) ?? true;
}

/** Schemas with all the schemas and checks inside them, unless there is no end to them. */
function partsOf(roots: Json[]): Json[] | undefined {
  // The map grows as it is walked.
  const parts = new Map(roots.map((root) => [root, 0]));
  for (const [part, depth] of parts) {
    if (isEndless(parts.size, depth)) return undefined;
    const def = definitionOf(part);
    // Other getters, such as that of a default value, would run the user's code.
    const inner = Object.values(Object.getOwnPropertyDescriptors(def)).map(({ value }) => value);
    if (kindOf(part) === 'object') inner.push(Object.values(part.shape ?? def.shape));
    if (kindOf(part) === 'lazy') inner.push(part._zod?.innerType ?? def.getter());
    for (const one of inner.flat())
      if ((one?._zod ?? one?._def) && !parts.has(one)) parts.set(one, depth + 1);
  }
  return [...parts.keys()];
}
