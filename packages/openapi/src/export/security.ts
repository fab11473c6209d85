import type { Route, Security } from 'one-track';
import { isSecurity } from 'one-track/internal';
import { type Json, mapValues } from '../json.js';
import type { ComponentPool } from './component-pool.js';
import type { ErrorResponses } from './error-responses.js';
import { nameIn, refTo } from './references.js';

/** Adds what a route's guards and `meta.security` ask for to its operation, with a 401 response. */
export function withSecurity(
  operation: Json,
  route: Route,
  pool: ComponentPool,
  errors: ErrorResponses,
): Json {
  const ofGuards = route.steps.map((step) => (step as Json).description?.security);
  const declared = [...ofGuards, route.meta.security].filter(isSecurity);
  if (declared.length === 0) return operation;

  const fromDocument: Json[] = operation.security?.length > 0 ? operation.security : [{}];
  const security = declared
    .map((each) => requirementsOf(each, pool))
    .reduce(requireBoth, fromDocument);
  const responses = { 401: errors.unauthorized(), ...operation.responses };
  return { ...operation, security, responses };
}

/** Puts the schemes among the components, and returns the Security Requirement Objects. */
function requirementsOf(security: Security, pool: ComponentPool): Json[] {
  return [security].flat().map((schemes: Json) => {
    const securitySchemes = mapValues(schemes, ({ scopes, ...scheme }) => scheme);
    const placeOf = pool.adopt({ securitySchemes });
    return Object.fromEntries(
      Object.entries(schemes).map(([name, { scopes = [] }]) => [
        nameIn(placeOf(refTo('securitySchemes', name))),
        scopes,
      ]),
    );
  });
}

/** A request passes two guards if it meets one alternative of each. */
function requireBoth(first: Json[], second: Json[]): Json[] {
  const pairs = first.flatMap((one) => second.map((other) => joinRequirements(one, other)));
  return [...new Map(pairs.map((pair) => [JSON.stringify(pair), pair])).values()];
}

function joinRequirements(one: Json, other: Json): Json {
  const scopes = new Map<string, string[]>(Object.entries(one));
  for (const [name, more] of Object.entries(other)) {
    scopes.set(name, [...new Set([...(scopes.get(name) ?? []), ...more])]);
  }
  return Object.fromEntries(scopes);
}
