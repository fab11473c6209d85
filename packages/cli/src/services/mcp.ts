import { readFileSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import type { AnyRouteManager } from 'one-track';
import { decodeFile } from 'one-track/internal';
import type { McpInvocation } from '../arguments/invocation.js';
import { asInputError, EXIT } from '../exit.js';
import { findNearest } from '../find-nearest.js';
import { requirePackages } from '../optional.js';
import { stopOnSignal } from './stop.js';

/** Serves the routes that are tools on stdin and stdout, until the client closes stdin. */
export async function serveTools(
  router: AnyRouteManager,
  { headers }: McpInvocation,
  file: string,
): Promise<number> {
  requirePackages('--mcp', 'one-track-mcp');
  const { serveStdio } = await import('one-track-mcp');
  const { name, version } = manifestOf(file);
  const server = asInputError(() =>
    serveStdio(router, {
      name: typeof name === 'string' && name ? name : parse(file).name,
      version: typeof version === 'string' && version ? version : '0.0.0',
      headers,
    }),
  );
  await stopOnSignal(server.closed, server.stop);
  return EXIT.ok;
}

/** The nearest package.json. It only labels the server, so one that cannot be read is ignored. */
function manifestOf(file: string): { name?: unknown; version?: unknown } {
  const path = findNearest('package.json', resolve(file));
  if (!path) return {};
  try {
    return { ...JSON.parse(decodeFile(readFileSync(path), path)) };
  } catch {
    return {};
  }
}
