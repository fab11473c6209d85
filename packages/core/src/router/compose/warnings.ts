// A guard that protects nothing is reported. It is never an error, as routes may still be added.
import { ALL } from '../../base/methods.js';
import { warnOnce } from '../../base/warn.js';
import { captureFirst } from '../paths/capture.js';
import { joinPaths } from '../paths/join.js';
import { type Form, isWildcard } from '../paths/pattern.js';
import { Role } from '../pipeline/run.js';
import type { Route } from '../types/route.js';
import type { Declaration, Hook, LostHook } from './declaration.js';
import type { GuardPath } from './guard-path.js';
import type { RouterDefinition } from './mount.js';

interface Row {
  readonly route: Route;
  readonly forms: readonly Form[];
  readonly declaration: Declaration;
}

/** The hooks that a mount at `base` leaves behind, because no route carries them. */
export function lostHooks(child: RouterDefinition, base: string): LostHook[] {
  if (child.declarations.length > 0) return [];
  const path = joinPaths(base, child.options.prefix ?? '');
  return child.hooks.map((hook) => ({ step: hook.step, path, label: labelOf(hook) }));
}

/** Warns of hooks that were added to a router after its routes had been copied. */
export function warnOfLateHooks(hooks: readonly Hook[]): void {
  for (const hook of hooks)
    warnOnce(
      `${labelOf(hook)} does not protect the mounted routes, because its router was mounted ` +
        "before it was added. Add a router's guards first, and mount it last",
    );
}

/** Warns of each hook of a router that runs for none of the routes that it seems to be meant for. */
export function warnOfIdleHooks(
  { hooks, inherited }: RouterDefinition,
  rows: readonly Row[],
  guardAt: (path: string) => GuardPath,
): void {
  for (const hook of [...inherited, ...hooks]) {
    const guard = 'path' in hook && hook.path !== undefined ? guardAt(hook.path) : undefined;
    const carries = ({ declaration }: Row): boolean =>
      declaration.before.some(({ step }) => step === hook.step);
    const isLost =
      'label' in hook
        ? rows.some(({ forms }) => guard?.reach(forms) === 'always')
        : inherited.includes(hook) && !rows.some(carries);
    if (isLost) {
      warnOnce(
        `${labelOf(hook)} is in a router without routes, and does not protect the routes of other ` +
          'routers. Give the guard itself to use(), as in use(path, guard, router)',
      );
    } else if (guard && 'stage' in hook && !hook.isShared) {
      if (rows.some(({ forms }) => guard.reach(forms) !== 'never')) continue;
      warnOnce(
        `${labelOf(hook)} protects nothing, because its router has no route under ` +
          `${guard.pattern}. Correct the path, and write it without the prefix or the mount path`,
      );
    }
  }
}

/** Warns of routes such as `ALL('/admin/*rest', guard)`, which in Express run before other routes. */
export function warnOfGuardRoutes(rows: readonly Row[]): void {
  for (const { route, forms, declaration } of rows) {
    const isBroad = route.method === ALL || forms[0]?.segments.some(isWildcard);
    const hasHandler =
      declaration.redirect || declaration.stages.some(({ role }) => role !== Role.Tap);
    if (!isBroad || hasHandler) continue;
    const open = rows.find(
      ({ route: other }) =>
        [ALL, other.method].includes(route.method) &&
        captureFirst(forms, { key: other.path, text: other.path }) &&
        declaration.steps.some((step) => !other.steps.includes(step as never)),
    )?.route;
    if (!open) continue;
    const path = declaration.path.replace(/\{?\/\*\w+\}?$/, '') || '/';
    warnOnce(
      `${route.method} ${route.path} has only guards, and does not protect ${open.method} ` +
        `${open.path}, because one route runs for a request. Write use('${path}', guard)`,
    );
  }
}

/** The call that added a hook, with the name of its function if that has one. */
function labelOf(hook: Hook): string {
  if ('label' in hook) return hook.label;
  if ('param' in hook) return `param('${hook.param}', …)`;
  const name = hook.stage.action.name.replace(/^(?:action)?$/, '…');
  return hook.path === undefined ? `use(${name})` : `use('${hook.path}', ${name})`;
}
