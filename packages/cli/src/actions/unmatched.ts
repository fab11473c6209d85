import type { AnyRouteManager } from 'one-track';
import { commandsOf } from '../commands/names.js';
import type { Output } from '../output/output.js';
import { printableLine } from '../output/printable.js';
import { alignColumns } from '../output/table.js';
import { nearestRoutes } from './nearest.js';

const GIT_BASH_HINT = `Git Bash rewrites an argument that begins with a slash into a Windows path.
Leave out the first slash, or set MSYS_NO_PATHCONV=1.`;

/** What to print after the response to a request that matched no route. */
export function explainUnmatched(
  router: AnyRouteManager,
  method: string,
  path: string,
  output: Output,
): string {
  const request = printableLine(`${method.toUpperCase()} ${path}`);
  const rows = nearestRoutes(router, method, path).map((route) => [route.method, route.path]);
  const hints = /^[a-z]:[/\\]/i.test(path) ? [GIT_BASH_HINT] : [];
  if (rows.length === 0) {
    const commands = commandsOf(router).length > 0 ? ', and --help the commands' : '';
    return lines(`No route is near ${request}. --routes lists them all${commands}.`, ...hints);
  }
  // In a pipe, the plain list of suggestions is stable output that scripts may compare.
  const heading = output.isTerminal || hints.length > 0 ? [`No route matches ${request}.`] : [];
  return lines(
    ...heading,
    'Did you mean:',
    ...alignColumns(rows).map((row) => `  ${row}`),
    ...hints,
  );
}

function lines(...texts: string[]): string {
  return `${texts.join('\n')}\n`;
}
