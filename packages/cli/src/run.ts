import { basename } from 'node:path';
import { type AnyRouteManager, RouteManager } from 'one-track';
import { execute } from './execute.js';
import { withStreams } from './output/streams.js';
import type { Program } from './program.js';

/**
 * Runs one command line against a router, on the process's own stdin, stdout and stderr. Resolves
 * to the exit code once the output has been written. It does not end the process.
 *
 * @example
 * ```js
 * import RouteManager from 'one-track';
 * import { run } from 'one-track-cli';
 *
 * const router = new RouteManager().GET('greet', '/hello/:name', ({ name }) => `Hello, ${name}`);
 *
 * await run(router, ['greet', '--name', 'Ada']); // => 0
 * ```
 */
export async function run(
  router: AnyRouteManager,
  argv: readonly string[] = process.argv.slice(2),
): Promise<number> {
  // Imported late, for a quick start.
  if (!(router instanceof RouteManager)) {
    (await import('one-track/internal')).checkRouter('run', router);
  }
  if (!Array.isArray(argv) || argv.some((argument) => typeof argument !== 'string')) {
    throw new TypeError('run takes the arguments as a list of strings: process.argv.slice(2)');
  }
  const file = process.argv[1] ?? 'node';
  const program: Program = { name: basename(file), file, load: async () => router };
  return withStreams(program.name, async (streams) =>
    argv.length > 0
      ? execute(program, argv, streams)
      : (await import('./help/general.js')).showUsage(program, streams),
  );
}
