import { readFileSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import { decodeFile } from 'one-track/internal';
import type { Options } from '../arguments.js';
import { asInputError, attempt } from '../exit.js';
import { explainMissing, findNearest } from '../project.js';
import type { RunningApp } from '../running-app.js';
import { runServices } from './service.js';

/** Serves the routes that are tools on stdin and stdout, until the client closes stdin. */
export async function serveTools(app: RunningApp, flags: Options, file: string): Promise<number> {
  const { serveStdio } = await import('one-track-mcp').catch(
    explainMissing('--mcp', 'one-track-mcp'),
  );
  const { router, mcp = {} } = app.options;
  // The nearest package.json only labels the server, so one that cannot be read is ignored.
  const path = findNearest('package.json', resolve(file));
  const manifest = path && attempt(() => JSON.parse(decodeFile(readFileSync(path), path)));
  const { name, version }: Record<string, unknown> = { ...manifest };
  const own = Object.entries(mcp.headers ?? {}).map(([key, value]) => [key.toLowerCase(), value]);
  const server = asInputError(() =>
    serveStdio(router, {
      ...mcp,
      name: mcp.name ?? (typeof name === 'string' && name ? name : parse(file).name),
      version: mcp.version ?? (typeof version === 'string' && version ? version : '0.0.0'),
      headers: { ...Object.fromEntries(own), ...flags.headers },
      onError: mcp.onError ?? app.options.onError,
    }),
  );
  process.stdin.once('end', () => app.beginStop());
  return runServices(app, [() => server]);
}
