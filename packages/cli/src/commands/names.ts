import type { AnyRouteManager, Route } from 'one-track';
import { isReachable } from 'one-track/internal';
import { toKebabCase } from '../spelling.js';

/** A route that can be run by name. */
export interface Command {
  readonly name: string;
  readonly route: Route;
}

/** The commands of a router. Of several routes with one name, the first is the command. */
export function commandsOf(router: AnyRouteManager): Command[] {
  const commands = new Map<string, Command>();
  for (const route of router.routes) {
    const name = route.name ?? route.meta.operationId;
    if (typeof name !== 'string' || commands.has(name) || !isReachable(route, 'cli')) continue;
    commands.set(name, { name, route });
  }
  return [...commands.values()];
}

/** The command with this name, as it is written or in kebab-case. */
export function findCommand(router: AnyRouteManager, word: string): Command | undefined {
  const commands = commandsOf(router);
  const exact = commands.find(({ name }) => name === word);
  return exact ?? commands.find(({ name }) => toKebabCase(name) === word);
}
