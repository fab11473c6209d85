import type { RouteMeta, Security } from 'one-track';
import { BOOLEAN, describeValue, isSecurity, type Rule, STRING } from 'one-track/internal';
import { type Json, mapValues, own, pick } from 'one-track-validate/internal';
import { cached } from '../lazy.js';
import { keyOf } from '../upgrade/path-template.js';
import { type ComponentPool, nameIn } from './component-pool.js';
import { declaredBy } from './descriptions.js';
import type { WithErrors } from './error-responses.js';
import { type Place, WILDCARD } from './places.js';
import type { Schemas } from './schemas.js';

const TAGS: Rule = {
  is: 'a list of strings',
  accepts: (value) => Array.isArray(value) && value.every(STRING.accepts),
};

/** The fields of a route's meta that go into its operation. */
const META = { summary: STRING, description: STRING, tags: TAGS, deprecated: BOOLEAN };

/** The operation for one place. What the route's document said (`original`) wins over its steps. */
export function operationAt(
  place: Place,
  original: Json | undefined,
  schemas: Schemas,
  withErrors: WithErrors,
): Json {
  const { route } = place;
  const declared = declaredBy(route, schemas);
  const byKey = new Map<string, Json>();
  for (const parameter of [...(original?.parameters ?? []), ...declared.parameters]) {
    cached(byKey, keyOf(schemas.pool.resolve(parameter)), () => parameter);
  }
  const parameters = [
    ...place.keys.map((key, index) => {
      const name = place.names[index];
      const given = byKey.get(`path ${key.name}`);
      const known = given && schemas.pool.resolve(given);
      // A wildcard's schema is for its array of segments, which no style of OpenAPI writes.
      if (known && key.type === 'param') {
        return known.name === name && known.required ? given : { ...known, name, required: true };
      }
      const description = key.type === 'wildcard' ? (known?.description ?? WILDCARD) : undefined;
      return pick({ name, in: 'path', description, required: true, schema: { type: 'string' } });
    }),
    ...[...byKey].filter(([key]) => !key.startsWith('path ')).map(([, parameter]) => parameter),
  ];

  const { produces } = route.meta;
  if (typeof produces === 'string' && produces.includes('/')) {
    const { description = 'OK', content = {} } = declared.responses[200] ?? {};
    const [media = {}] = Object.values(content);
    declared.responses[200] = { description, content: { [produces]: media } };
  }
  const responses = { ...declared.responses, ...original?.responses };
  if (!original?.responses && !Object.keys(responses).some((status) => /^[23d]/.test(status))) {
    responses.default = { description: 'The answer' };
  }
  const ofSteps = route.steps.map((step) => (step as Json).description?.security);
  const guards = [...ofSteps, route.meta.security].filter(isSecurity);
  const isGuarded = guards.length > 0;
  return pick({
    operationId: route.name,
    ...original,
    ...fromMeta(route.meta),
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: original?.requestBody ?? declared.requestBody,
    responses: withErrors(responses, declared.rejections, isGuarded),
    ...(isGuarded && { security: requirementsOf(guards, schemas.pool, original?.security) }),
  });
}

function fromMeta(meta: RouteMeta): Json {
  const fields = mapValues(META, ({ is, accepts }: Rule, name) => {
    const value = name === 'tags' && typeof meta.tags === 'string' ? [meta.tags] : meta[name];
    if (value === undefined || accepts(value)) return value;
    throw new TypeError(`meta.${name} must be ${is}, not ${describeValue(value)}`);
  });
  return pick(fields);
}

/** The Security Requirement Objects that meet those of a document and every guard. */
function requirementsOf(guards: Security[], pool: ComponentPool, written?: Json[]): Json[] {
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
  const joined = (one: Json, other: Json): Json =>
    mapValues(other, (more, name) => [...new Set([own(one, name) ?? [], more].flat())]);
  const pairs = first.flatMap((one) => second.map((other) => ({ ...one, ...joined(one, other) })));
  return [...new Map(pairs.map((pair) => [JSON.stringify(pair), pair])).values()];
}
