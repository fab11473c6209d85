import type { Route } from 'one-track';
import { type Endpoint, warnOnce } from 'one-track/internal';
import type { Tool } from './tools.js';

/**
 * Warns of tools whose route is also mounted in the endpoint's app, behind middleware that a tool
 * call passes by. A router does not know where it is mounted, so this waits for a request.
 */
export function warnOfLostGuards(tools: Iterable<Tool>, endpoint: Route): void {
  const mounted = (endpoint as Endpoint).siblings.map((route) => ({ ...route }));
  const lost = [...tools].flatMap(({ route: { method, path, steps }, listing }) => {
    const running = new Set([...endpoint.steps, ...steps]);
    const guarded = mounted.find(
      (other) =>
        other.method === method &&
        other.steps.at(-1) === steps.at(-1) &&
        (path === '/' || other.path.endsWith(path)) &&
        other.steps.some((step) => !running.has(step)),
    );
    return guarded ? `${listing.name} (${method} ${guarded.path})` : [];
  });
  if (lost.length === 0) return;
  warnOnce(
    `At ${endpoint.path}, these tools run without middleware that their routes have elsewhere: ${lost.join(', ')}. Add it to the router that you give to mcp(), or in front of the endpoint`,
  );
}
