import { isPlainObject } from '../../base/values.js';
import type { PathValues } from '../paths/capture.js';
import { type Form, isWildcard } from '../paths/pattern.js';
import {
  type Action,
  type Chain,
  Role,
  runPipeline,
  type Stage,
  toChain,
} from '../pipeline/run.js';
import type { Route, RouteMeta } from '../types/route.js';
import type { Declaration, Hook } from './declaration.js';
import { isAmbiguous, readingsOf } from './guard-path.js';
import { redirectStage } from './redirect.js';
import type { Table } from './table.js';

/** A route's whole pipeline, worked out once: `use` steps, `param` handlers, then its own steps. */
interface Plan {
  /** The `use` steps that run for every request. */
  readonly constantSteps: readonly unknown[];
  /** The stages, if no request can change them. */
  readonly fixed: Chain;
  /** The stages for one request. It may replace the params in `args` with a copy. */
  stagesFor(path: string, args: unknown[]): Chain;
}

/** A route in a table: the public facts, and privately its pipeline, planned on first use. */
export class Endpoint implements Route {
  // Most requests read only these three, which come first so that they share a cache line.
  /** The stages, if they are the same for every request. */
  #fixed: Chain;
  #plannedHooks = -1;
  readonly #table: Table;
  readonly method: string;
  readonly path: string;
  readonly name: string | undefined;
  readonly meta: RouteMeta;
  declare readonly steps: Route['steps'];
  readonly #declaration: Declaration;
  readonly #forms: readonly Form[];
  #plan: Plan | undefined;

  // An own property, so that a route copies and prints whole, yet one that sees a later `use`.
  static readonly #steps: PropertyDescriptor = {
    enumerable: true,
    get(this: Endpoint): readonly unknown[] {
      return Object.freeze([...this.#currentPlan().constantSteps, ...this.#declaration.steps]);
    },
  };

  constructor(declaration: Declaration, path: string, forms: readonly Form[], table: Table) {
    this.method = declaration.method;
    this.path = path;
    this.name = declaration.name;
    this.meta = declaration.meta;
    this.#declaration = declaration;
    this.#forms = forms;
    this.#table = table;
    Object.freeze(Object.defineProperty(this, 'steps', Endpoint.#steps));
  }

  /** All routes of the router that holds this one. The manual finds the explorer among them. */
  get siblings(): readonly Route[] {
    return this.#table.routes;
  }

  /** Runs the pipeline for a request to `path`. It may return or throw at once. */
  run(path: string, args: unknown[]): unknown {
    const fixed = this.#plannedHooks === this.#table.hooks.length ? this.#fixed : undefined;
    return runPipeline(fixed ?? this.#stagesFor(path, args), args);
  }

  #stagesFor(path: string, args: unknown[]): Chain {
    const plan = this.#currentPlan();
    this.#table.checkGuards();
    this.#fixed = plan.fixed;
    return plan.stagesFor(path, args);
  }

  #currentPlan(): Plan {
    // A table's hooks only ever grow, so their number tells whether a plan is out of date.
    if (this.#plannedHooks !== this.#table.hooks.length) {
      this.#plan = planRoute(this.#declaration, this.path, this.#forms, this.#table);
      this.#fixed = undefined;
      this.#plannedHooks = this.#table.hooks.length;
    }
    return this.#plan as Plan;
  }
}

function planRoute(
  route: Declaration,
  pattern: string,
  forms: readonly Form[],
  table: Table,
): Plan {
  const { redirect } = route;
  const hooks = [...route.before, ...table.hooks, ...route.after];
  const uses = hooks
    .filter(({ stage }) => stage)
    .map((hook) => {
      const guard = hook.path === undefined ? undefined : table.guardAt(hook.path);
      return { hook, guard, reach: guard?.reach(forms) ?? 'always' };
    });
  const always = distinct(uses.filter(({ reach }) => reach === 'always').map(({ hook }) => hook));
  const rest = [...paramStages(forms, hooks), ...route.stages];
  const replacesParams = rest.length > route.stages.length;
  const usual = [...always.map(({ stage }) => stage as Stage), ...rest];
  const usualChain = toChain(usual);
  const dependsOnValues = uses.some(
    ({ guard, reach }) =>
      reach === 'sometimes' || (reach === 'always' && guard?.addsParamsTo(pattern)),
  );
  const isSettled = !dependsOnValues && uses.every(({ reach }) => reach === 'always');

  /** Only a guard that the patterns leave open costs anything here. */
  function withGuards(path: string, params: PathValues): readonly Stage[] {
    const ambiguous = isAmbiguous(path);
    if (!ambiguous && !dependsOnValues) return usual;
    const readings = readingsOf(path, Math.max(0, forms[0]?.segments.findIndex(isWildcard) ?? 0));
    const running = uses.flatMap(({ hook, guard, reach }) => {
      const values = ambiguous || reach !== 'never' ? guard?.match(readings) : undefined;
      if (values) return { ...hook, stage: withOwnParams(hook.stage as Stage, values, params) };
      return reach === 'always' ? hook : [];
    });
    return [...distinct(running).map(({ stage }) => stage as Stage), ...rest];
  }

  return {
    constantSteps: always.map(({ step }) => step),
    fixed: isSettled && !redirect && !replacesParams ? usualChain : undefined,
    stagesFor(path, args) {
      const stages = isSettled ? usual : withGuards(path, args[0] as PathValues);
      // `ctx.params` is the same object, and keeps the values of the path.
      if (replacesParams) args[0] = { ...(args[0] as object) };
      if (!redirect) return stages === usual ? usualChain : toChain(stages);
      const last = redirectStage(redirect, table.destinationOf(redirect), path, args);
      return toChain([...stages, last]);
    },
  };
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
