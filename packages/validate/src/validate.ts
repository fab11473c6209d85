import { type Settled, type Untyped, wrapStep } from 'one-track/internal';
import type { NoUnknownOption, ValidateStep } from './inference.js';
import { readOptions } from './options.js';
import { requestCheck } from './request.js';
import { responseCheck } from './response.js';
import type { ValidateOptions } from './types.js';

/**
 * A step that validates the params, query, headers and body of a request, and passes the converted
 * values to the next step. An invalid request gets a 400 that lists every issue. A response that
 * fails the schema of its status becomes a 500.
 *
 * @example
 * ```ts
 * import RouteManager, { type CallArgs, respond } from 'one-track';
 * import validate from 'one-track-validate';
 * import { z } from 'zod';
 *
 * const router = new RouteManager<CallArgs>().GET(
 *   '/double/:n',
 *   validate({ params: { n: z.number() } }),
 *   ({ n }) => n * 2,
 * );
 *
 * (await respond(router, { method: 'GET', path: '/double/21' })).body; // => 42
 * (await respond(router, { method: 'GET', path: '/double/many' })).status; // => 400
 * ```
 */
export function validate<const Options extends ValidateOptions, In extends unknown[] = Untyped[]>(
  options: Options & NoUnknownOption<Options>,
): ValidateStep<Options, Settled<In>> {
  const description = readOptions(options);
  const checkRequest = requestCheck(description);
  const proceed = responseCheck(description) ?? ((rest, args) => rest.run(args));
  const step = wrapStep((rest, args) => {
    const converted = checkRequest?.(args, rest.initial);
    return converted instanceof Promise
      ? converted.then((settled) => proceed(rest, settled))
      : proceed(rest, converted);
  });
  return Object.assign(step, { description }) as Untyped;
}
