import type { Form } from '../paths/pattern.js';
import { paramStage } from '../pipeline/param.js';
import type { Stage } from '../pipeline/run.js';
import type { Hook, UseHook } from './declaration.js';
import { type GuardPath, isAmbiguous, type Reach, readingsOf } from './guard-path.js';

/** A route's whole pipeline, worked out once: `use` steps, `param` handlers, then its own steps. */
export class Plan {
  /** The `use` steps that run for every request. */
  readonly constantSteps: readonly unknown[];
  /** The stages, if no request's path can change them. */
  readonly fixed: readonly Stage[] | undefined;
  /** Whether `param` handlers may replace values in `params`. */
  readonly replacesParams: boolean;
  readonly #uses: { hook: UseHook; guard: GuardPath | undefined; reach: Reach }[];
  readonly #rest: readonly Stage[];
  readonly #usual: readonly Stage[];

  readonly #dependsOnValues: boolean;

  constructor(
    forms: readonly Form[],
    hooks: readonly Hook[],
    own: readonly Stage[],
    guardAt: (path: string) => GuardPath,
  ) {
    this.#uses = hooks
      .filter((hook) => 'stage' in hook)
      .map((hook) => {
        const guard = hook.path === undefined ? undefined : guardAt(hook.path);
        return { hook, guard, reach: guard?.reach(forms) ?? 'always' };
      });
    const always = distinct(
      this.#uses.filter(({ reach }) => reach === 'always').map(({ hook }) => hook),
    );
    this.constantSteps = always.map(({ step }) => step);
    this.#rest = [...paramStages(forms, hooks), ...own];
    this.replacesParams = this.#rest.length > own.length;
    this.#usual = this.#pipeline(always);
    this.fixed = this.#uses.every(({ reach }) => reach === 'always') ? this.#usual : undefined;
    this.#dependsOnValues = this.#uses.some(({ reach }) => reach === 'sometimes');
  }

  /** The stages for one request. Only a guard that the patterns leave open costs anything here. */
  stagesFor(path: string): readonly Stage[] {
    if (this.fixed) return this.fixed;
    const ambiguous = isAmbiguous(path);
    if (!ambiguous && !this.#dependsOnValues) return this.#usual;
    const readings = readingsOf(path);
    const running = this.#uses.filter(
      ({ guard, reach }) =>
        reach === 'always' || ((ambiguous || reach === 'sometimes') && guard?.covers(readings)),
    );
    return this.#pipeline(distinct(running.map(({ hook }) => hook)));
  }

  #pipeline(uses: readonly UseHook[]): readonly Stage[] {
    return uses.length === 0 ? this.#rest : [...uses.map(({ stage }) => stage), ...this.#rest];
  }
}

function paramStages(forms: readonly Form[], hooks: readonly Hook[]): Stage[] {
  const handlers = hooks.filter((hook) => 'param' in hook);
  // The first form has every group, and so every parameter, in path order.
  const names = forms[0]?.keys.map(({ name }) => name) ?? [];
  return names.flatMap((name) =>
    distinct(handlers.filter(({ param }) => param === name)).map(({ action }) =>
      paramStage(name, action, names),
    ),
  );
}

/** A step that reaches a route by several ways runs once, at its first place. */
function distinct<Kind extends Hook>(hooks: readonly Kind[]): Kind[] {
  return hooks.filter(
    (hook, index) => hooks.findIndex(({ step }) => isSameStep(step, hook.step)) === index,
  );
}

function isSameStep(a: unknown, b: unknown): boolean {
  return a === b || (Array.isArray(a) && Array.isArray(b) && a[0] === b[0] && a[1] === b[1]);
}
