import { type AnyStep, Around } from 'one-track';
import { naming } from 'one-track/internal';
import { type Note, only } from '../notes/note.js';
import type { FromControllersOptions } from './options.js';
import { toFunction } from './steps.js';

/** Receives the method's result and the request's arguments, and may return another result. */
export type After = (result: unknown, request: readonly unknown[]) => unknown;

/** Carries the result through a `wrap` that passes its arguments on. */
class Carried {
  constructor(readonly result: unknown) {}
}

/** The `UseAfter` middleware of a class or a method. */
export function aftersOf(notes: readonly Note[], { wrap }: FromControllersOptions): After[] {
  const steps = only(notes, 'UseAfter').flatMap(({ steps }) => steps);
  return naming('@UseAfter', () => steps.map(toFunction)).map((run): After => {
    if (!wrap) return (result) => run(result);
    // `fromKoa` needs the request's arguments to find ctx, and then passes `(ctx, next)` instead.
    const step = toFunction(
      wrap((...args) => {
        const last = args.at(-1);
        return last instanceof Carried ? run(last.result) : run(...args);
      }),
    );
    return (result, request) => step(...request, new Carried(result));
  });
}

/** The step that goes before a method, to pass its result through `afters`. */
export function afterStep(afters: readonly After[]): AnyStep {
  return Around(async (next, ...args) => {
    // The method's own arguments are the converted ones, unless a step has replaced them all.
    const request = args[3] === next.initial[3] ? args : next.initial;
    let result: unknown = await next();
    for (const after of afters) {
      const replacement = await after(result, request);
      if (replacement !== undefined) result = replacement;
    }
    return result;
  });
}
