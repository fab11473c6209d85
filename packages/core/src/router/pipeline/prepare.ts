import { describeValue } from '../../base/values.js';
import { STAGES } from './guard.js';
import {
  type Action,
  type Rest,
  Role,
  runAlone,
  runPipeline,
  type Stage,
  toChain,
  wrapsRest,
} from './run.js';

type Composite = Action & { [STAGES]?: readonly Stage[] };

/** A step that a pipeline takes apart into its stages, and that can also be called by itself. */
export function compositeStep(stages: readonly Stage[]): Action {
  const step: Composite = (...args) => runAlone(stages, args);
  step[STAGES] = stages;
  return step;
}

/** A step that wraps the rest of the pipeline as an Around does, but leaves it synchronous if it is. */
export function wrapStep(action: (rest: Rest, args: unknown[]) => unknown): Action {
  return compositeStep([{ role: Role.Wrap, action: action as Action }]);
}

/** The stages of one of a route's own steps. Throws if it is not a step. */
export function toStages(step: unknown): readonly Stage[] {
  return stagesOf(step) ?? [{ role: Role.Handler, action: toAction(step) }];
}

/** The stage of a step given to `use`. */
export function toUseStage(step: unknown): Stage {
  const stages = stagesOf(step);
  return stages?.length === 1 ? (stages[0] as Stage) : { role: Role.Use, action: toAction(step) };
}

/** A step as one function, which is synchronous if its parts are. Throws if it is not a step. */
export function toAction(step: unknown): Action {
  const stages = stagesOf(step);
  if (stages?.some(({ role }) => wrapsRest(role))) {
    // In here it would wrap nothing, and a guard that does not call `next` would stop nothing.
    throw new TypeError(
      'A step that wraps the rest of the pipeline must stand as a step of its own',
    );
  }
  const chain = stages && toChain(stages);
  if (chain) return (...args) => runPipeline(chain, args);
  if (typeof step === 'function') return step as Action;
  if (Array.isArray(step) && step.length === 2) return bindScope(step[0], step[1]);
  throw new TypeError(
    `A step is a function, [scope, fn] or [scope, 'name'], not ${describeValue(step)}`,
  );
}

function stagesOf(step: unknown): readonly Stage[] | undefined {
  return typeof step === 'function' ? (step as Composite)[STAGES] : undefined;
}

function bindScope(scope: unknown, target: unknown): Action {
  if (typeof target === 'string') {
    const methods = scope as Record<string, Action>;
    if (typeof methods?.[target] !== 'function') {
      throw new TypeError(`The scope has no method "${target}"`);
    }
    // Looked up for each request, so that a method can be replaced or spied on later.
    return (...args) => (methods[target] as Action)(...args);
  }
  if (typeof target !== 'function') {
    throw new TypeError(`After a scope comes a function or a name, not ${describeValue(target)}`);
  }
  if (stagesOf(target) || (typeof scope === 'function' && !ownsFunction(scope, target))) {
    throw new TypeError(
      'Two functions in an array would be read as [scope, fn], and the first would never run. ' +
        'Give each as a step of its own',
    );
  }
  return target.bind(scope) as Action;
}

/** A class, or a function with methods, is a real scope; any other function is a misplaced step. */
function ownsFunction(scope: object, target: { name: string }): boolean {
  return (
    /^class\b/.test(Function.prototype.toString.call(scope)) ||
    Object.values(scope).includes(target) ||
    Reflect.get(scope, target.name) === target
  );
}
