import type { RouteMeta } from 'one-track';
import { describeValue } from 'one-track/internal';
import { type Json, pick } from 'one-track-validate/internal';
import { declaredBy, keyOf } from './descriptions.js';
import type { WithErrors } from './error-responses.js';
import type { Place } from './places.js';
import type { Schemas } from './schemas.js';
import { requirementsOf, securityOf } from './security.js';
import { WILDCARD } from './templates.js';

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
    const key = keyOf(schemas.pool.resolve(parameter));
    if (!byKey.has(key)) byKey.set(key, parameter);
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
  const guards = securityOf(route);
  return pick({
    operationId: route.name,
    ...original,
    ...fromMeta(route.meta),
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: original?.requestBody ?? declared.requestBody,
    responses: withErrors(responses, declared.rejections, guards.length > 0),
    ...(guards.length > 0 && {
      security: requirementsOf(guards, schemas.pool, original?.security),
    }),
  });
}

function fromMeta({ summary, description, tags, deprecated }: RouteMeta): Json {
  const list = typeof tags === 'string' ? [tags] : tags;
  const isTags = Array.isArray(list) && list.every((tag) => typeof tag === 'string');
  const fields: [name: string, value: unknown, isRight: boolean, wanted: string][] = [
    ['summary', summary, typeof summary === 'string', 'a string'],
    ['description', description, typeof description === 'string', 'a string'],
    ['tags', list, isTags, 'a list of strings'],
    ['deprecated', deprecated, typeof deprecated === 'boolean', 'true or false'],
  ];
  for (const [name, value, isRight, wanted] of fields) {
    if (value !== undefined && !isRight) {
      throw new TypeError(`meta.${name} must be ${wanted}, not ${describeValue(value)}`);
    }
  }
  return pick(Object.fromEntries(fields));
}
