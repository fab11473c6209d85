import type { AnyRouteManager, Route } from 'one-track';
import type { RoutesInvocation } from '../arguments/invocation.js';
import { EXIT } from '../exit.js';
import { formatJson } from '../output/json.js';
import type { Streams } from '../output/streams.js';
import { alignColumns } from '../output/table.js';

/** Prints the routes, as a table or as JSON. */
export async function listRoutes(
  router: AnyRouteManager,
  { json }: RoutesInvocation,
  { stdout }: Streams,
): Promise<number> {
  // The rest of `meta` is the application's own, and need not be JSON.
  const routes = router.routes.map(({ method, path, name, steps, meta: { summary } }) => ({
    method,
    path,
    name,
    summary: typeof summary === 'string' ? summary : undefined,
    nextRun: nextRunOf(steps),
  }));
  if (json) {
    await stdout.write(formatJson(JSON.stringify(routes), stdout));
    return EXIT.ok;
  }
  const optional = (['name', 'summary', 'nextRun'] as const).filter((key) =>
    routes.some((route) => route[key]),
  );
  const columns = ['method', 'path', ...optional] as const;
  const [head = '', ...lines] = alignColumns([
    columns.map((column) => column.replace(/[A-Z]/, ' $&').toUpperCase()),
    ...routes.map((route) => columns.map((column) => route[column] ?? '')),
  ]);
  await stdout.write(`${[stdout.paint('bold', head), ...lines].join('\n')}\n`);
  return EXIT.ok;
}

/** When a route is next due. A `Schedule` step describes itself, so this imports nothing. */
function nextRunOf(steps: Route['steps']): string | undefined {
  const times = steps.flatMap((step) => Object(step).schedule?.nextRun?.()?.toISOString() ?? []);
  return times.sort()[0];
}
