import { type AnyStep, Around } from 'one-track';
import { naming } from 'one-track/internal';
import { type Note, only } from '../notes/note.js';
import type { FromControllersOptions } from './options.js';
import { toFunction } from './steps.js';

/** Gets the answer and the call's arguments, and may give another answer. */
export type After = (answer: unknown, call: readonly unknown[]) => unknown;

/** Carries the answer through a `wrap` that hands its arguments on. */
class Carried {
  constructor(readonly answer: unknown) {}
}

/** The `UseAfter` middleware of a class or a method. */
export function aftersOf(notes: readonly Note[], { wrap }: FromControllersOptions): After[] {
  const steps = only(notes, 'UseAfter').flatMap(({ steps }) => steps);
  return naming('@UseAfter', () => steps.map(toFunction)).map((run): After => {
    if (!wrap) return (answer) => run(answer);
    // `fromKoa` needs the call's arguments to find ctx, and then passes `(ctx, next)` instead.
    const step = toFunction(
      wrap((...args) => {
        const last = args.at(-1);
        return last instanceof Carried ? run(last.answer) : run(...args);
      }),
    );
    return (answer, call) => step(...call, new Carried(answer));
  });
}

/** The step that goes before a method, to pass its answer through `afters`. */
export function afterStep(afters: readonly After[]): AnyStep {
  return Around(async (next, ...args) => {
    // The method's own arguments are the converted ones, unless a step has replaced them all.
    const call = args[3] === next.initial[3] ? args : next.initial;
    let answer: unknown = await next();
    for (const after of afters) {
      const result = await after(answer, call);
      if (result !== undefined) answer = result;
    }
    return answer;
  });
}
