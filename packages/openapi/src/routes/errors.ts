import { type AnyStep, Reply, RouteError } from 'one-track';
import { describeError, isRouteError, wrapStep } from 'one-track/internal';
import { isObject, type Json } from 'one-track-validate/internal';
import type { Components } from '../upgrade/components.js';
import { type Operation, responseFor } from '../upgrade/contract.js';
import { essenceOf, isJson } from '../validation/media-type.js';
import { errorBody } from './error-body.js';
import type { FromOpenAPIOptions } from './options.js';

/** The step that gives a failure the body that `errorHandler` makes, or that the operation declares. */
export function errorStep(
  operation: Operation,
  components: Components,
  errorHandler: FromOpenAPIOptions['errorHandler'],
): AnyStep {
  async function reshape(error: unknown, ctx: Json | undefined): Promise<never> {
    const { status, headers, body } = describeError(error);
    const hasOwnBody = error instanceof Error && isRouteError(error) && 'body' in error;
    const { message, details } = hasOwnBody ? error : (body as Json);
    const { content = {} } = components.resolve(responseFor(operation.upgraded(), status) ?? {});
    const type = Object.keys(content).find(isJson) ?? '*/*';
    const schema: Json | undefined = content[type]?.schema;
    let shaped: unknown;
    try {
      shaped = await errorHandler?.(error, ctx, schema && components.resolve(schema));
    } catch (second) {
      if (second === error || isRouteError(Object(second))) throw second;
      throw new AggregateError([error, second], `errorHandler failed for ${operation.label}`);
    }
    if (shaped === undefined && schema && !hasOwnBody) {
      const usual = { message, details, path: ctx?.path };
      shaped = errorBody(components.shapeOf(schema), error, status, usual);
    }
    if (shaped === undefined) throw error;
    const { 'content-type': _, ...kept } = headers;
    const ownType =
      !type.includes('*') && essenceOf(type) !== 'application/json' && isObject(shaped);
    const reply =
      shaped instanceof Reply
        ? shaped
        : new Reply(shaped, { status, headers: ownType ? { 'content-type': type } : {} });
    // Thrown, not returned, so that a 5xx still reaches `onError` and a job is still retried.
    throw new RouteError(reply.status < 400 ? status : reply.status, message, {
      details,
      headers: { ...kept, ...reply.headers },
      body: reply.body,
      cause: error,
    });
  }

  return wrapStep(async (rest) => {
    try {
      const result = await rest.run();
      // A transport treats an error that is returned as one that is thrown.
      if (result instanceof Error) throw result;
      return result;
    } catch (error) {
      return reshape(error, rest.initial[3] as Json | undefined);
    }
  });
}
