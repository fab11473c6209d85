import type { AnyRouteManager } from 'one-track';
import { runBatch } from './actions/batch.js';
import { runCall } from './actions/call.js';
import { listRoutes } from './actions/routes.js';
import type { Command } from './command/command.js';
import type { Streams } from './output/streams.js';

/** Does what a command asks, and gives the exit code. */
export function execute(
  router: AnyRouteManager,
  command: Command,
  streams: Streams,
): Promise<number> {
  if (command.action === 'routes') return listRoutes(router, command, streams);
  if (command.action === 'batch') return runBatch(router, command, streams);
  return runCall(router, command, streams);
}
