import { type AnyRouteManager, type Route, RouteError, RouteManager } from 'one-track';
import { type Json, own, type Problem, toPointer } from 'one-track-validate/internal';
import type { DeclaredBody, InputField } from './fields.js';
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
interface Target {
  readonly router: AnyRouteManager;
  readonly route: Route;
  readonly fields: readonly InputField[];
  /** Whether the body explicitly allows properties besides the listed ones. */
  readonly allowsOthers: boolean;
  readonly body: DeclaredBody | undefined;
}

/** Builds a request that matches the target's route and no other, or throws a 400 RouteError. */
export async function toRequest(target: Target, input: Json): Promise<InputRequest> {
  const { fields, allowsOthers, body } = target;
  const others = Object.keys(input).filter((key) => !fields.some(({ name }) => name === key));
  if (others.length > 0 && !allowsOthers) {
    const names = fields.map(({ name }) => name).join(', ');
    const advice = names ? `The fields are ${names}` : 'There are no fields';
    throw new RouteError(400, `Unknown field ${JSON.stringify(others[0])}. ${advice}`);
  }
  const givenIn = (part: InputField['in']): InputField[] =>
    fields.filter((field) => {
      const value = own(input, field.name);
      // A URL cannot express null, so there it means that the field is left out.
      return field.in === part && value !== undefined && (value !== null || part === 'body');
    });

  const { method, path } = locate(target, givenIn('params'), input);
  const query = givenIn('query')
    .flatMap(({ name, parameter }) => toQueryPairs(input[name], parameter))
    .join('&');
  const request = { method, path: query ? `${path}?${query}` : path, headers: {}, body: undefined };

  const names = [...givenIn('body').map(({ name }) => name), ...others];
  const isWhole = fields.some(({ key }) => key === undefined);
  if (!body || (names.length === 0 && (isWhole || !body.required))) return request;
  const value = isWhole ? input.body : Object.fromEntries(names.map((name) => [name, input[name]]));
  const isFile = value instanceof Blob;
  const usualType = isFile ? value.type || 'application/octet-stream' : 'application/json';
  const headers = { 'content-type': body.type.includes('*') ? usualType : body.type };
  // A route receives an uploaded body as bytes on every transport.
  return { ...request, headers, body: isFile ? new Uint8Array(await value.arrayBuffer()) : value };
}

function locate(
  { router, route, fields, body }: Target,
  given: InputField[],
  input: Json,
): { method: string; path: string } {
  const missing = fields.filter(
    (field) => field.in === 'params' && field.required && !given.includes(field),
  );
  if (missing.length > 0) throw invalid(missing, 'is required');
  const params = given.map(({ key, name, parameter }) => [
    key,
    toPathValue(input[name], parameter),
  ]);
  let path: string;
  try {
    path = RouteManager.url(route.path, Object.fromEntries(params), {});
  } catch (cause) {
    throw invalid(given, `does not fit the path ${route.path}`, cause);
  }
  const anyMethod = [...(body ? [] : ['GET']), 'POST', 'PUT', 'PATCH', 'DELETE'];
  const methods = route.method === 'ALL' ? anyMethod : [route.method];
  // With the id "me", /users/:id would reach /users/me, which may have other guards or be private.
  const method = methods.find((candidate) => router.match(candidate, path)?.route === route);
  if (!method) throw invalid(given, `gives the path ${path}, which is another route`);
  const matched = router.match(method, path)?.params ?? {};
  const dropped = given.filter(({ key }) => !Object.hasOwn(matched, key as string));
  if (dropped.length > 0) throw invalid(dropped, `needs the other parameters of ${route.path}`);
  return { method, path };
}

function invalid(fields: InputField[], message: string, cause?: unknown): RouteError {
  const details = fields.map(
    (field): Problem => ({ in: field.in, path: toPointer(field.key as string), message }),
  );
  const summary = fields.length > 0 ? 'Invalid request' : `The route ${message}`;
  return new RouteError(400, summary, { details, cause });
}
