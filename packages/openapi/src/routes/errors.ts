import { STATUS_CODES } from 'node:http';
import { Around, type AroundStep, Reply, RouteError } from 'one-track';
import { describeError } from 'one-track/internal';
import { essenceOf, isJson } from '../checks/media-type.js';
import { summarise } from '../checks/problems.js';
import { responseFor } from '../checks/response.js';
import { Shape } from '../checks/shape.js';
import type { Components } from '../upgrade/components.js';
import type { Operation } from '../upgrade/contract.js';
import { isObject, type Json, pick } from '../values.js';
import type { FromOpenAPIOptions } from './options.js';

/** The step that gives a failure the body that `errorHandler` makes, or that the operation declares. */
export function errorStep(
  operation: Operation,
  components: Components,
  errorHandler: FromOpenAPIOptions['errorHandler'],
): AroundStep {
  async function reshape(error: unknown, ctx: Json | undefined): Promise<never> {
    const { status, headers, body } = describeError(error);
    const hasOwnBody = error instanceof RouteError && 'body' in error;
    const usual = hasOwnBody ? { message: error.message, details: error.details } : (body as Json);
    const { type, schema } = declaredError(operation, status, components);
    let shaped: unknown;
    try {
      shaped = await errorHandler?.(error, ctx, schema && components.resolve(schema));
    } catch (second) {
      if (second === error || second instanceof RouteError) throw second;
      throw new AggregateError([error, second], `errorHandler failed for ${operation.label}`);
    }
    if (shaped === undefined && schema && !hasOwnBody) {
      shaped = fill(new Shape(components, [schema]), factsOf(status, usual, ctx?.path));
    }
    if (shaped === undefined) throw error;
    const { 'content-type': _, ...kept } = headers;
    const ownType =
      type && !type.includes('*') && essenceOf(type) !== 'application/json' && isObject(shaped);
    const reply =
      shaped instanceof Reply
        ? shaped
        : new Reply(shaped, { status, headers: ownType ? { 'content-type': type } : {} });
    // Thrown, not returned, so that a 5xx still reaches `onError` and a job is still retried.
    throw new RouteError(reply.status < 400 ? status : reply.status, usual.message, {
      details: usual.details,
      headers: { ...kept, ...reply.headers },
      body: reply.body,
      cause: error,
    });
  }

  return Around((next) => next().catch((error) => reshape(error, next.initial[3])));
}

function declaredError(
  operation: Operation,
  status: number,
  components: Components,
): { type?: string; schema?: Json } {
  const { content = {} } = components.resolve(responseFor(operation.upgraded(), status) ?? {});
  const types = Object.keys(content);
  const type = types.find(isJson) ?? types.find((range) => range === '*/*');
  return type ? { type, schema: content[type]?.schema } : {};
}

/** All that may be told. It comes from the usual body, so a 5xx keeps its secrets. */
function factsOf(status: number, { message, details }: Json, path: string | undefined): Json {
  const isProblem = (item: unknown): boolean => isObject(item) && 'in' in item && 'message' in item;
  const detail =
    Array.isArray(details) && details.length && details.every(isProblem)
      ? summarise(details)
      : message;
  const error = STATUS_CODES[status] ?? message;
  return pick({
    code: status,
    status,
    message,
    error,
    type: 'about:blank',
    path,
    data: details,
    detail,
    details,
  });
}

/** The facts that a shape declares, each in the type that it declares. Nothing if there are none. */
function fill(shape: Shape, facts: Json): Json | undefined {
  const entries = [...shape.properties()].flatMap(([name, inner]) => {
    if (!Object.hasOwn(facts, name)) return [];
    const { error: _, ...others } = facts;
    const value =
      name === 'error' && inner.types.has('object')
        ? fill(inner, others)
        : fit(facts[name], inner, facts.detail);
    return value === undefined ? [] : [[name, value]];
  });
  return entries.length ? Object.fromEntries(entries) : undefined;
}

function fit(value: unknown, { types }: Shape, detail: string): unknown {
  const type = Array.isArray(value) ? 'array' : typeof value;
  if (types.size === 0 || types.has(type) || (type === 'number' && types.has('integer')))
    return value;
  if (types.has('string')) return type === 'number' ? String(value) : detail;
  return undefined;
}
