import type { Matchable } from '../lookup/matcher.js';
import type { PathValues } from '../paths/capture.js';
import type { Form } from '../paths/pattern.js';
import { runPipeline, type Stage } from '../pipeline/run.js';
import type { Route, RouteMeta } from '../types/route.js';
import type { Declaration, Hook, Redirect } from './declaration.js';
import type { GuardPath } from './guard-path.js';
import { Plan } from './plan.js';
import { redirectStage } from './redirect.js';

/** What an endpoint asks of the table that holds it. */
export interface EndpointTable {
  /** Only ever grows, so its length tells whether a plan is out of date. */
  readonly hooks: readonly Hook[];
  readonly routes: readonly Route[];
  guardAt(path: string): GuardPath;
  checkGuards(): void;
  destinationOf(redirect: Redirect): string | undefined;
}

/** An endpoint with what only its table knows of it. */
export interface Row extends Matchable<Endpoint> {
  readonly declaration: Declaration;
}

/** A route in a table: the public facts, and privately its pipeline, planned on first use. */
export class Endpoint implements Route {
  readonly method: string;
  readonly path: string;
  readonly name: string | undefined;
  readonly meta: RouteMeta;
  declare readonly steps: Route['steps'];
  readonly #declaration: Declaration;
  readonly #forms: readonly Form[];
  readonly #table: EndpointTable;
  #plan: Plan | undefined;
  #plannedHooks = -1;
  /** The stages, if they are the same for every request. Kept here so that most never read the plan. */
  #fixed: readonly Stage[] | undefined;

  // An own property, so that a route copies and prints whole, yet one that sees a later `use`.
  static readonly #steps: PropertyDescriptor = {
    enumerable: true,
    get(this: Endpoint): readonly unknown[] {
      return Object.freeze([...this.#currentPlan().constantSteps, ...this.#declaration.steps]);
    },
  };

  constructor(
    declaration: Declaration,
    path: string,
    forms: readonly Form[],
    table: EndpointTable,
  ) {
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

  #stagesFor(path: string, args: unknown[]): readonly Stage[] {
    const plan = this.#currentPlan();
    const stages = plan.stagesFor(path, args[0] as PathValues);
    this.#table.checkGuards();
    // `ctx.params` is the same object, and keeps the values of the path.
    if (plan.replacesParams) args[0] = { ...(args[0] as object) };
    const { redirect } = this.#declaration;
    if (!redirect && !plan.replacesParams) this.#fixed = plan.fixed;
    if (!redirect) return stages;
    return [...stages, redirectStage(redirect, this.#table.destinationOf(redirect), path, args)];
  }

  #currentPlan(): Plan {
    const table = this.#table;
    if (this.#plannedHooks !== table.hooks.length) {
      const { before, after, stages } = this.#declaration;
      const hooks = [...before, ...table.hooks, ...after];
      this.#plan = new Plan(this.path, this.#forms, hooks, stages, (path) => table.guardAt(path));
      this.#fixed = undefined;
      this.#plannedHooks = table.hooks.length;
    }
    return this.#plan as Plan;
  }
}
