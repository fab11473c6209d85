// A guard that protects nothing is reported. It is never an error, as routes may still be added.
import { ALL } from '../../base/methods.js';
import { warnOnce } from '../../base/warn.js';
import { captureFirst } from '../paths/capture.js';
import { isWildcard } from '../paths/pattern.js';
import { Role } from '../pipeline/run.js';
import type { Hook } from './declaration.js';
import type { Row, Table } from './table.js';

/** Warns of hooks that were added to a router after its routes had been copied. */
export function warnOfLateHooks(hooks: readonly Hook[]): void {
  for (const hook of hooks)
    warnOnce(
      `${hook.label} does not protect the mounted routes, because its router was mounted ` +
        "before it was added. Add a router's guards first, and mount it last",
    );
}

/** Warns of each hook of a router that runs for none of the routes that it seems to be meant for. */
export function warnOfIdleHooks(table: Table, rows: Row[]): void {
  for (const hook of [...table.inherited, ...table.hooks]) {
    const guard = hook.path === undefined ? undefined : table.guardAt(hook.path);
    const carries = ({ declaration }: Row): boolean =>
      declaration.before.some(({ step }) => step === hook.step);
    const isLost =
      hook.stage || hook.param
        ? table.inherited.includes(hook) && !rows.some(carries)
        : rows.some(({ forms }) => guard?.reach(forms) === 'always');
    if (isLost) {
      warnOnce(
        `${hook.label} is in a router without routes, and does not protect the routes of other ` +
          'routers. Give the guard itself to use(), as in use(path, guard, router)',
      );
    } else if (guard && hook.stage && !hook.isShared) {
      if (rows.some(({ forms }) => guard.reach(forms) !== 'never')) continue;
      warnOnce(
        `${hook.label} protects nothing, because its router has no route under ` +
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
