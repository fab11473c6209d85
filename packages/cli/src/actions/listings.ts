import type { Route } from 'one-track';
import { asInputError, EXIT } from '../exit.js';
import { formatJson, printableLine } from '../output.js';
import { explainMissing } from '../project.js';
import type { RunningApp } from '../running-app.js';

/** Prints the OpenAPI document of the routes. It is indented in a file too, for readable diffs. */
export async function printDocument({ options, streams }: RunningApp): Promise<number> {
  const { toOpenAPI } = await import('one-track-openapi').catch(
    explainMissing('--openapi', 'one-track-openapi'),
  );
  const document = asInputError(() => toOpenAPI(options.router));
  await streams.stdout.write(formatJson(JSON.stringify(document, null, 2), streams.stdout));
  return EXIT.ok;
}

/** Prints the routes, as a table or as JSON. */
export async function listRoutes(app: RunningApp, json?: boolean): Promise<number> {
  const { stdout } = app.streams;
  // The rest of `meta` is the application's own, and need not be JSON.
  const routes = app.options.router.routes.map(
    ({ method, path, name, steps, meta: { summary } }) => ({
      method,
      path,
      name,
      summary: typeof summary === 'string' ? summary : undefined,
      nextRun: nextRunOf(steps),
    }),
  );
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

/** Rows as lines with their columns aligned. */
export function alignColumns(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printableLine));
  const widths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number): string => cell.padEnd(widths[column] ?? 0);
  return cells.map((row) => row.map(pad).join('  ').trimEnd());
}
