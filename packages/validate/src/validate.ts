import { type Settled, type Untyped, wrapStep } from 'one-track/internal';
import { andThen } from './eventual.js';
import type { ValidateStep } from './inference.js';
import { readOptions } from './options.js';
import { requestCheck } from './request.js';
import { responseCheck } from './response.js';
import type { ValidateOptions } from './types.js';

/**
 * A step that checks `(params, headers, body, ctx)` and hands on the converted values. A call that
 * fails is refused with all its problems; an answer that fails the schema of its status is a 500.
 */
export function validate<const Options extends ValidateOptions, In extends unknown[] = Untyped[]>(
  options: Options & Record<Exclude<keyof Options, keyof ValidateOptions | `${number}`>, never>,
): ValidateStep<Options, Settled<In>> {
  const description = readOptions(options);
  const checkRequest = requestCheck(description);
  const checkResponse = responseCheck(description);
  const step = wrapStep((rest, args) =>
    andThen(checkRequest?.(args, rest.initial), (converted) =>
      checkResponse
        ? checkResponse(() => rest.run(converted), rest.initial[3])
        : rest.run(converted),
    ),
  );
  return Object.assign(step, { description }) as Untyped;
}
