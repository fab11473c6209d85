import type { Route, Security } from 'one-track';
import { isSecurity } from 'one-track/internal';
import { type Json, mapValues, own } from 'one-track-validate/internal';
import type { ComponentPool } from './component-pool.js';
import { nameIn } from './references.js';

/** What a route's guards and its `meta.security` ask for. */
export function securityOf(route: Route): Security[] {
  const ofGuards = route.steps.map((step) => (step as Json).description?.security);
  return [...ofGuards, route.meta.security].filter(isSecurity);
}

/** The Security Requirement Objects that meet those of a document and every guard. */
export function requirementsOf(guards: Security[], pool: ComponentPool, written?: Json[]): Json[] {
  const toRequirement = (schemes: Json): Json =>
    Object.fromEntries(
      Object.entries(schemes).map(([name, { scopes = [], ...scheme }]) => [
        nameIn(pool.add('securitySchemes', name, scheme)),
        scopes,
      ]),
    );
  return guards
    .map((guard) => [guard].flat().map(toRequirement))
    .reduce(requireBoth, written?.length ? written : [{}]);
}

/** A request passes two guards if it meets one alternative of each. */
function requireBoth(first: Json[], second: Json[]): Json[] {
  const pairs = first.flatMap((one) => second.map((other) => joinRequirements(one, other)));
  return [...new Map(pairs.map((pair) => [JSON.stringify(pair), pair])).values()];
}

function joinRequirements(one: Json, other: Json): Json {
  const scopes = mapValues(other, (more, name) => [
    ...new Set([own(one, name) ?? [], more].flat()),
  ]);
  return { ...one, ...scopes };
}
