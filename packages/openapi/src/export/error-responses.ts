import { STATUS_CODES } from 'node:http';
import type { RouteManagerOptions } from 'one-track';
import { type Json, mapValues, pick } from '../json.js';
import { lazy } from '../lazy.js';
import { contentOf } from './content.js';
import { refTo } from './references.js';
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

/** Describes the error responses of a router, in its own shape if it has the option `errors`. */
export class ErrorResponses {
  readonly #schemas: Schemas;
  readonly #hasOwnShape: boolean;
  /** The `content` for `errors.schema`. Without a schema, nothing is known of a formatted error. */
  readonly #ownContent: () => Json | undefined;

  constructor(schemas: Schemas, { format, schema }: RouteManagerOptions['errors'] = {}) {
    this.#schemas = schemas;
    this.#hasOwnShape = format !== undefined || schema !== undefined;
    this.#ownContent = lazy(() => {
      const read = schema && schemas.read(schema).schema;
      return read && contentOf(read.$ref ? read : this.#component('Error', read), schemas);
    });
  }

  /** The response to a request that fails validation. */
  invalidRequest(status: number): Json {
    const description = (status !== 400 && STATUS_CODES[status]) || 'Invalid request';
    return this.#response(description, () => this.#component('InvalidRequest', INVALID_REQUEST));
  }

  /** The response to a request that a guard turns away. */
  unauthorized(): Json {
    return this.#response('Unauthorized', () => PLAIN_ERROR);
  }

  /** Gives `errors.schema` to the errors that have no content, and to those that are not listed. */
  complete(responses: Json): Json {
    const content = this.#ownContent();
    if (!content) return responses;
    const listed = mapValues(responses, (response, status) =>
      /^[45]/.test(status) && !response.$ref ? { content, ...response } : response,
    );
    if (responses.default?.content || responses.default?.$ref) return listed;
    const ranges = {
      '4XX': { description: 'Client error', content },
      '5XX': { description: 'Server error', content },
    };
    return { ...ranges, ...listed };
  }

  #response(description: string, usual: () => Json): Json {
    const content = this.#hasOwnShape
      ? this.#ownContent()
      : { 'application/json': { schema: usual() } };
    return pick({ description, content });
  }

  #component(name: string, schema: Json): Json {
    const to = this.#schemas.pool.adopt({ schemas: { [name]: schema } });
    return { $ref: to(refTo('schemas', name)) };
  }
}
