import { isPlainObject } from './values.js';

/** An OpenAPI Security Scheme Object. `scopes` lists those that the guarded routes need. */
type SecurityScheme = { description?: string; scopes?: readonly string[] } & (
  | { type: 'http'; scheme: string; bearerFormat?: string }
  | { type: 'apiKey'; in: 'header' | 'query' | 'cookie'; name: string }
  | { type: 'oauth2'; flows: object }
  | { type: 'openIdConnect'; openIdConnectUrl: string }
  | { type: 'mutualTLS' }
);

/**
 * The credentials that a route needs, for the OpenAPI export: security schemes by name, all of
 * which must be sent. An array lists alternatives, and `{}` among them makes signing in optional.
 */
export type Security =
  Readonly<Record<string, SecurityScheme>> | readonly Readonly<Record<string, SecurityScheme>>[];

const REQUIRED_FIELDS = new Map<unknown, readonly string[]>([
  ['http', ['scheme']],
  ['apiKey', ['in', 'name']],
  ['oauth2', ['flows']],
  ['openIdConnect', ['openIdConnectUrl']],
  ['mutualTLS', []],
]);

/** Whether a value is a `Security` with at least one scheme. */
export function isSecurity(value: unknown): value is Security {
  const alternatives = [value].flat();
  if (!alternatives.every(isPlainObject)) return false;
  const schemes = alternatives.flatMap(Object.values);
  return schemes.length > 0 && schemes.every(isScheme);
}

function isScheme(scheme: unknown): boolean {
  if (!isPlainObject(scheme) || !Array.isArray(scheme.scopes ?? [])) return false;
  return REQUIRED_FIELDS.get(scheme.type)?.every((field) => scheme[field]) ?? false;
}
