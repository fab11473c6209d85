import type { AnyRouteManager, Route } from 'one-track';

const MOST_SUGGESTED = 3;
// Comparing costs the product of two lengths, and a path this long was not typed.
const LONGEST_COMPARED = 256;

/** The routes that a missed call may have meant: its path under other methods, or similar paths. */
export function nearestRoutes(router: AnyRouteManager, method: string, target: string): Route[] {
  const exact = router.allowed(target).flatMap((other) => router.match(other, target)?.route ?? []);
  if (exact.length > 0) return [...new Set(exact)];

  const path = normalise(target.replace(/\?.*/s, ''));
  if (path.length > LONGEST_COMPARED) return [];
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

/** The fewest characters to add, drop or change, to make one text of the other. */
function editDistance(from: string, to: string): number {
  const row = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let line = 1; line <= from.length; line++) {
    let diagonal = line - 1;
    row[0] = line;
    for (let column = 1; column <= to.length; column++) {
      const above = row[column] as number;
      const changed = diagonal + Number(from[line - 1] !== to[column - 1]);
      row[column] = Math.min(changed, above + 1, (row[column - 1] as number) + 1);
      diagonal = above;
    }
  }
  return row[to.length] as number;
}
