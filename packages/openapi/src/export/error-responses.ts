import type { RouteManagerOptions } from 'one-track';
import { type Json, mapValues, pick } from 'one-track-validate/internal';
import { lazy, statusText } from '../lazy.js';
import { contentOf } from './descriptions.js';
import type { Schemas } from './schemas.js';

const STRING = { type: 'string' };
const PLAIN_ERROR = {
  type: 'object',
  properties: { code: { type: 'integer' }, message: STRING },
  required: ['code', 'message'],
};
const ISSUE = { type: 'object', properties: { in: STRING, path: STRING, message: STRING } };
const INVALID_REQUEST = {
  ...PLAIN_ERROR,
  properties: { ...PLAIN_ERROR.properties, details: { type: 'array', items: ISSUE } },
};

/** Adds to an operation's responses those for an invalid request and, if it is guarded, a 401. */
export type WithErrors = (responses: Json, rejections: number[], isGuarded: boolean) => Json;

/** Describes the error responses of a router, in its own shape if it has the option `errors`. */
export function errorResponses(
  schemas: Schemas,
  errors: RouteManagerOptions['errors'],
): WithErrors {
  const { format, schema: ownSchema } = errors ?? {};
  const component = (name: string, schema: Json): Json => ({
    $ref: schemas.pool.add('schemas', name, schema),
  });
  // Without `errors.schema`, nothing is known of a formatted error.
  const ownContent = lazy(() => {
    const read = ownSchema && schemas.read(ownSchema).schema;
    return read && contentOf(read.$ref ? read : component('Error', read), schemas);
  });
  const response = (description: string, usual: () => Json): Json => {
    const content =
      format || ownSchema ? ownContent() : { 'application/json': { schema: usual() } };
    return pick({ description, content });
  };

  return (responses, rejections, isGuarded) => {
    const invalid: Json = {};
    for (const status of rejections) {
      const description = (status !== 400 && statusText(status)) || 'Invalid request';
      invalid[status] = response(description, () => component('InvalidRequest', INVALID_REQUEST));
    }
    const all = withContent({ ...invalid, ...responses }, ownContent());
    return isGuarded ? { 401: response('Unauthorized', () => PLAIN_ERROR), ...all } : all;
  };
}

/** Gives `errors.schema` to the errors that have no content, and to those that are not listed. */
function withContent(responses: Json, content: Json | undefined): Json {
  if (!content) return responses;
  const listed = mapValues(responses, (response, status) =>
    /^[45]/.test(status) && !response.$ref ? { content, ...response } : response,
  );
  if (responses.default?.content || responses.default?.$ref) return listed;
  return {
    '4XX': { description: 'Client error', content },
    '5XX': { description: 'Server error', content },
    ...listed,
  };
}
