import { checkString, describeValue, isPlainObject, naming } from '../../base/values.js';
import { joinPaths } from '../paths/pattern.js';
import { toParamStage } from '../pipeline/param.js';
import { toStages, toUseStage } from '../pipeline/prepare.js';
import type { Stage } from '../pipeline/run.js';
import type { Route, RouteMeta } from '../types/route.js';

/** What `use` or `param` adds to a router's routes. One whose router had none is left without a stage. */
export interface Hook {
  readonly step: unknown;
  /** The call that added it, for warnings. */
  readonly label: string;
  /** It applies only to the requests under this path. */
  readonly path?: string | undefined;
  readonly stage?: Stage;
  readonly param?: { name: string; stageFor(allNames: readonly string[]): Stage };
  /** It comes from a base without routes, so it may be meant for another clone. */
  readonly isShared?: boolean;
}

/** Where a redirect leads. */
export interface Redirect {
  /** A path, a URL or a route's name, as it was written. */
  readonly destination: string;
  readonly status: number;
  /** The path of the named route, once a mount has settled it. */
  readonly path?: string;
  /** Its source was a name, so it stands in for the routes at that path. */
  readonly overrides: boolean;
}

/** A route as one router holds it. Never changed; paths do not yet have that router's prefix. */
export interface Declaration extends Omit<Route, 'steps'> {
  /** Shared by all copies of one registration, which is how they are told from true duplicates. */
  readonly steps: readonly unknown[];
  readonly stages: readonly Stage[];
  /** Hooks from merged bases, which run before the router's own. */
  readonly before: readonly Hook[];
  /** Hooks from mounted routers, which run after the router's own. */
  readonly after: readonly Hook[];
  readonly sensitive?: boolean | undefined;
  readonly redirect?: Redirect | undefined;
}

const NO_META: RouteMeta = Object.freeze({});
const NO_HOOKS: readonly Hook[] = [];

/** Reads `([name,] path, ...steps [, meta])` for each method. Throws on a bad registration. */
export function declareRoutes(methods: unknown, args: readonly unknown[]): Declaration[] {
  const [name, path, ...steps] = typeof args[1] === 'string' ? args : [undefined, ...args];
  const meta = isPlainObject(steps.at(-1)) ? steps.pop() : undefined;
  return declare(methods, { name, path, meta }, steps);
}

/** Checks the parts of a route, and makes a declaration for each method. */
export function declare(
  methods: unknown,
  { name, path, meta }: { name?: unknown; path: unknown; meta?: unknown },
  steps: readonly unknown[],
): Declaration[] {
  return naming(`${String(methods).toUpperCase()} ${String(path)}`, () => {
    const given: unknown[] = Array.isArray(methods) ? methods : [methods];
    if (given.length === 0) throw new TypeError('A route needs a method');
    if ([...steps, meta].some((step) => isPlainObject(step) && typeof step.to === 'function')) {
      throw new TypeError('Send(translator) needs .to(target)');
    }
    if (steps.length === 0) throw new TypeError('A route needs at least one step');
    const stages = ([] as Stage[]).concat(...steps.map(toStages));
    return given.map((method) => ({
      method: checkMethod(method),
      path: joinPaths('', checkString('path', path)),
      name: name === undefined ? undefined : checkString('name', name),
      meta: mergeMeta(NO_META, meta),
      steps,
      stages,
      before: NO_HOOKS,
      after: NO_HOOKS,
    }));
  });
}

/** The hook for one step of `use` under one path. */
export function declareUse(path: string | undefined, step: unknown): Hook {
  const stage = toUseStage(step);
  const name = stage.action.name.replace(/^(?:action)?$/, '…');
  if (path === undefined) return { step, stage, label: `use(${name})` };
  return { step, stage, label: `use('${path}', ${name})`, path: joinPaths('', path) };
}

/** The hook for a `param` handler. */
export function declareParam(name: string, step: unknown): Hook {
  const stageFor = naming(`param(${describeValue(name)})`, () => toParamStage(name, step));
  const param = { name: checkString('name', name), stageFor };
  return { step, param, label: `param('${name}', …)` };
}

/** A frozen merge in which the inner fields win. */
export function mergeMeta(outer: RouteMeta | undefined, inner: unknown): RouteMeta {
  if (inner === undefined) return outer ?? NO_META;
  if (!isPlainObject(inner)) {
    throw new TypeError(`The meta must be a plain object, not ${describeValue(inner)}`);
  }
  return Object.freeze({ ...outer, ...inner });
}

function checkMethod(method: unknown): string {
  const text = checkString('method', method);
  if (text === '' || text.startsWith('/'))
    throw new TypeError('A route needs a method before its path');
  return text.toUpperCase();
}
