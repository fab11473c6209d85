import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isRecord } from 'one-track/internal';
import type { Check, SchemaResult } from './standard.js';

interface ZodResult {
  success: boolean;
  data?: unknown;
  error: StandardSchemaV1.FailureResult;
}

/** What is used of a Zod schema. Only those of Zod 4 have `_zod`. */
export interface ZodSchema extends StandardSchemaV1 {
  safeParse(value: unknown): ZodResult;
  safeParseAsync(value: unknown): Promise<ZodResult>;
  _zod?: { def: Record<string, unknown>; innerType?: ZodSchema };
}

/** The kinds of schema and check that run a function of the user's, which may return a promise. */
const MAY_BE_ASYNC = ['custom', 'transform', 'promise', 'function'];

/** Whether a Standard Schema is one of Zod's. */
export function isZod(schema: StandardSchemaV1): schema is ZodSchema {
  return schema['~standard'].vendor === 'zod' && 'safeParseAsync' in schema;
}

/**
 * Zod's standard entry tries a synchronous run first. That calls an asynchronous refinement twice,
 * and leaves the first promise's rejection unhandled, which ends the process. So only a schema that
 * cannot be asynchronous gets the synchronous run, which is several times faster.
 */
export function zodCheck(schema: ZodSchema): Check {
  // Decided on first use, because a recursive schema may not be complete before.
  let isSync: boolean | undefined;
  return (value) => {
    isSync ??= schema._zod !== undefined && !mayBeAsync(schema, new Set());
    return isSync ? toResult(schema.safeParse(value)) : schema.safeParseAsync(value).then(toResult);
  };
}

function toResult(result: ZodResult): SchemaResult {
  return result.success ? { value: result.data } : { issues: result.error.issues };
}

function mayBeAsync(node: unknown, seen: Set<unknown>): boolean {
  // A lazy schema may make a new one at each level, and so never repeat.
  if (seen.size > 1000) return true;
  if (Array.isArray(node)) return node.some((item) => mayBeAsync(item, seen));
  const internals = isRecord(node) && (node as Partial<ZodSchema>)._zod;
  if (!internals || seen.has(node)) return false;
  seen.add(node);
  const { def } = internals;
  if (MAY_BE_ASYNC.includes(String(def.check ?? def.type)) || def.transform) return true;
  const { shape, ...fields } = Object.getOwnPropertyDescriptors(def);
  // Other getters, such as that of a default value, would run the user's code.
  const inner = Object.values(fields).map(({ value }) => value);
  if (shape) inner.push(Object.values(def.shape as object));
  return mayBeAsync(def.type === 'lazy' ? [inner, internals.innerType] : inner, seen);
}
