import { type AnyRouteManager, type Route, RouteError, RouteManager } from 'one-track';
import { type Json, own, type Problem, toPointer } from 'one-track-validate/internal';
import type { DeclaredBody, DeclaredParameter } from './declared.js';
import type { Fields, InputField } from './fields.js';
import { toPathValue, toQueryPairs } from './serialise.js';

/** A request that is ready for `respond`. */
export interface InputRequest {
  method: string;
  /** With its query string. */
  path: string;
  headers: Record<string, string>;
  body: unknown;
}

/** All that is needed to turn flat input into a request. */
export interface Target extends Fields {
  readonly router: AnyRouteManager;
  readonly route: Route;
  readonly body: DeclaredBody | undefined;
}

/** Builds a request that matches the target's route and no other, or throws a 400 RouteError. */
export async function toRequest(target: Target, input: Json): Promise<InputRequest> {
  const { fields, allowsOthers } = target;
  const others = Object.keys(input).filter((key) => !fields.some(({ name }) => name === key));
  if (others.length > 0 && !allowsOthers) {
    const names = fields.map(({ name }) => name).join(', ');
    const advice = names ? `The fields are ${names}` : 'There are no fields';
    throw new RouteError(400, `Unknown field ${JSON.stringify(others[0])}. ${advice}`);
  }
  const valuesIn = (part: InputField['in']): [InputField, unknown][] =>
    fields.flatMap((field) => {
      const value = own(input, field.name);
      // A URL cannot express null, so there it means that the field is left out.
      const isGiven = value !== undefined && (value !== null || part === 'body');
      return field.in === part && isGiven ? [[field, value]] : [];
    });

  const { method, path } = locate(target, new Map(valuesIn('params')));
  const query = valuesIn('query')
    .flatMap(([{ parameter }, value]) => toQueryPairs(value, parameter as DeclaredParameter))
    .join('&');
  const entries = [
    ...valuesIn('body').map(([{ key }, value]) => [key, value] as const),
    ...others.map((key) => [key, input[key]] as const),
  ];
  return { method, path: query ? `${path}?${query}` : path, ...(await toBody(target, entries)) };
}

function locate(
  { router, route, fields, body }: Target,
  values: Map<InputField, unknown>,
): { method: string; path: string } {
  const missing = fields.filter(
    (field) => field.in === 'params' && field.required && !values.has(field),
  );
  if (missing.length > 0) throw invalid(missing, 'is required');
  const params = Object.fromEntries(
    Array.from(values, ([{ key, parameter }, value]) => [key, toPathValue(value, parameter)]),
  );
  let path: string;
  try {
    path = RouteManager.url(route.path, params, {});
  } catch (cause) {
    throw invalid([...values.keys()], `does not fit the path ${route.path}`, cause);
  }
  const anyMethod = [...(body ? [] : ['GET']), 'POST', 'PUT', 'PATCH', 'DELETE'];
  const methods = route.method === 'ALL' ? anyMethod : [route.method];
  // With the id "me", /users/:id would reach /users/me, which may have other guards or be private.
  const method = methods.find((candidate) => router.match(candidate, path)?.route === route);
  if (!method) throw invalid([...values.keys()], `gives the path ${path}, which is another route`);
  const matched = router.match(method, path)?.params ?? {};
  const dropped = [...values.keys()].filter(({ key }) => !Object.hasOwn(matched, key as string));
  if (dropped.length > 0) throw invalid(dropped, `needs the other parameters of ${route.path}`);
  return { method, path };
}

async function toBody(
  { body: declared, fields }: Target,
  entries: (readonly [key: string | undefined, value: unknown])[],
): Promise<Pick<InputRequest, 'headers' | 'body'>> {
  const isWhole = fields.some(({ key }) => key === undefined);
  const isAbsent = entries.length === 0 && (isWhole || !declared?.required);
  if (!declared || isAbsent) return { headers: {}, body: undefined };
  const value = isWhole ? entries[0]?.[1] : Object.fromEntries(entries);
  const isFile = value instanceof Blob;
  const usualType = isFile ? value.type || 'application/octet-stream' : 'application/json';
  return {
    headers: { 'content-type': declared.type.includes('*') ? usualType : declared.type },
    // A route receives an uploaded body as bytes on every transport.
    body: isFile ? new Uint8Array(await value.arrayBuffer()) : value,
  };
}

function invalid(fields: InputField[], message: string, cause?: unknown): RouteError {
  const details = fields.map(
    (field): Problem => ({ in: field.in, path: toPointer(field.key as string), message }),
  );
  const summary = fields.length > 0 ? 'Invalid request' : `The route ${message}`;
  return new RouteError(400, summary, { details, cause });
}
