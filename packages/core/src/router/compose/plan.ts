import { isPlainObject } from '../../base/values.js';
import type { PathValues } from '../paths/capture.js';
import { type Form, isWildcard } from '../paths/pattern.js';
import { isAmbiguous, readingsOf } from '../paths/readings.js';
import { type Action, Role, type Stage } from '../pipeline/run.js';
import type { Hook } from './declaration.js';
import type { GuardPath, Reach } from './guard-path.js';

/** A route's whole pipeline, worked out once: `use` steps, `param` handlers, then its own steps. */
export class Plan {
  /** The `use` steps that run for every request. */
  readonly constantSteps: readonly unknown[];
  /** The stages, if no request's path can change them. */
  readonly fixed: readonly Stage[] | undefined;
  /** Whether `param` handlers may replace values in `params`. */
  readonly replacesParams: boolean;
  readonly #uses: { hook: Hook; guard: GuardPath | undefined; reach: Reach }[];
  readonly #rest: readonly Stage[];
  readonly #usual: readonly Stage[];
  readonly #dependsOnValues: boolean;
  readonly #beforeWildcard: number;

  constructor(
    pattern: string,
    forms: readonly Form[],
    hooks: readonly Hook[],
    own: readonly Stage[],
    guardAt: (path: string) => GuardPath,
  ) {
    this.#uses = hooks
      .filter(({ stage }) => stage)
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
    this.#dependsOnValues = this.#uses.some(
      ({ guard, reach }) =>
        reach === 'sometimes' || (reach === 'always' && guard?.addsParamsTo(pattern)),
    );
    const isFixed = !this.#dependsOnValues && this.#uses.every(({ reach }) => reach === 'always');
    this.fixed = isFixed ? this.#usual : undefined;
    this.#beforeWildcard = Math.max(0, forms[0]?.segments.findIndex(isWildcard) ?? 0);
  }

  /** The stages for one request. Only a guard that the patterns leave open costs anything here. */
  stagesFor(path: string, params: PathValues): readonly Stage[] {
    if (this.fixed) return this.fixed;
    const ambiguous = isAmbiguous(path);
    if (!ambiguous && !this.#dependsOnValues) return this.#usual;
    const readings = readingsOf(path, this.#beforeWildcard);
    const running = this.#uses.flatMap(({ hook, guard, reach }) => {
      const values = ambiguous || reach !== 'never' ? guard?.match(readings) : undefined;
      if (values) return { ...hook, stage: withOwnParams(hook.stage as Stage, values, params) };
      return reach === 'always' ? hook : [];
    });
    return this.#pipeline(distinct(running));
  }

  #pipeline(uses: readonly Hook[]): readonly Stage[] {
    if (uses.length === 0) return this.#rest;
    return [...uses.map(({ stage }) => stage as Stage), ...this.#rest];
  }
}

/** Gives a guard the values of its own path, where the route's differ. Later steps do not get them. */
function withOwnParams(stage: Stage, values: PathValues, matched: PathValues): Stage {
  const own = Object.entries(values).filter(
    ([name, value]) => JSON.stringify(value) !== JSON.stringify(matched[name]),
  );
  if (own.length === 0) return stage;
  const add = ([params, ...rest]: unknown[]): unknown[] => [
    isPlainObject(params) ? { ...params, ...Object.fromEntries(own) } : params,
    ...rest,
  ];
  const action: Action = (...args) => {
    if (stage.role === Role.Wrap) return stage.action(args[0], add(args[1] as unknown[]));
    if (stage.role === Role.Around) return stage.action(args[0], ...add(args.slice(1)));
    return stage.action(...add(args));
  };
  return { ...stage, action };
}

function paramStages(forms: readonly Form[], hooks: readonly Hook[]): Stage[] {
  // The first form has every group, and so every parameter, in path order.
  const names = forms[0]?.keys.map(({ name }) => name) ?? [];
  return names.flatMap((name) =>
    distinct(hooks.filter(({ param }) => param?.name === name)).flatMap(
      ({ param }) => param?.stageFor(names) ?? [],
    ),
  );
}

/** A step that reaches a route by several ways runs once, at its first place. */
function distinct(hooks: readonly Hook[]): Hook[] {
  return hooks.filter(
    (hook, index) => hooks.findIndex(({ step }) => isSameStep(step, hook.step)) === index,
  );
}

function isSameStep(a: unknown, b: unknown): boolean {
  return a === b || (Array.isArray(a) && Array.isArray(b) && a[0] === b[0] && a[1] === b[1]);
}
