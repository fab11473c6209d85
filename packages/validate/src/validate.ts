import { Around, type AroundStep } from 'one-track';
import { answerCheck } from './answer.js';
import { callCheck } from './call.js';
import type { Untyped, Validated } from './inference.js';
import { readOptions } from './options.js';
import type { ValidateOptions } from './types.js';

/**
 * A step that checks `(params, headers, body, ctx)` and hands on the converted values. A call that
 * fails is refused with all its problems; an answer that fails the schema of its status is a 500.
 */
export function validate<const Options extends ValidateOptions, In extends unknown[] = Untyped[]>(
  options: Options & Record<Exclude<keyof Options, keyof ValidateOptions | `${number}`>, never>,
): AroundStep<In, Validated<Options, In>> {
  const description = readOptions(options);
  const checkCall = callCheck(description);
  const checkAnswer = answerCheck(description);
  const step = Around(async (next, ...args) => {
    const pending = checkCall ? next(...(await checkCall(args, next.initial))) : next();
    return checkAnswer ? checkAnswer(pending, next.initial[3]) : pending;
  });
  return Object.assign(step, { description }) as AroundStep<In, Untyped>;
}
