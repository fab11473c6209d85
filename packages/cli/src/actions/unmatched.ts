import type { AnyRouteManager, Route } from 'one-track';
import { commandsOf } from '../commands/names.js';
import { type Output, printableLine } from '../output.js';
import { editDistance } from '../spelling.js';
import { alignColumns } from './listings.js';

const MOST_SUGGESTED = 3;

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
  const lines = ['Did you mean:', ...alignColumns(rows).map((row) => `  ${row}`)];
  if (rows.length === 0) {
    const commands = commandsOf(router).length > 0 ? ', and --help the commands' : '';
    lines[0] = `No route is near ${request}. --routes lists them all${commands}.`;
  } else if (output.isTerminal || hints.length > 0) {
    // In a pipe, the plain list of suggestions is stable output that scripts may compare.
    lines.unshift(`No route matches ${request}.`);
  }
  return `${[...lines, ...hints].join('\n')}\n`;
}

/** The routes that an unmatched request may have meant: its path under other methods, or similar paths. */
export function nearestRoutes(router: AnyRouteManager, method: string, target: string): Route[] {
  const exact = router.allowed(target).flatMap((other) => router.match(other, target)?.route ?? []);
  if (exact.length > 0) return [...new Set(exact)];

  const path = normalise(target.replace(/\?.*/s, ''));
  const tolerance = Math.max(2, path.length / 3);
  const isOther = (route: Route): number => Number(route.method !== method.toUpperCase());
  return router.routes
    .map((route) => ({ route, distance: distanceToPattern(path, route.path) }))
    .filter(({ distance }) => distance <= tolerance)
    .sort((a, b) => a.distance - b.distance || isOther(a.route) - isOther(b.route))
    .slice(0, MOST_SUGGESTED)
    .map(({ route }) => route);
}

function normalise(path: string): string {
  return path.replace(/^\/|\/$/g, '').toLowerCase();
}

/** A guess is enough here, so the pattern is tried with all of its optional parts and with none. */
function distanceToPattern(path: string, pattern: string): number {
  const typed = path.split('/');
  const distances = [/[{}]/g, /\{[^{}]*\}/g].map((dropped) => {
    const segments = normalise(pattern.replace(dropped, '')).split('/');
    // A parameter takes whatever was typed in its place.
    const filled = segments.map((segment, index) => {
      if (segment.includes('*')) return typed.slice(index).join('/');
      return segment.includes(':') ? (typed[index] ?? '') : segment;
    });
    return editDistance(path, filled.join('/'));
  });
  return Math.min(...distances);
}
