import { basename } from 'node:path';
import { type AnyRouteManager, type App, RouteManager } from 'one-track';
import { execute, type Program } from './execute.js';
import { Streams } from './output.js';
import { isApp, RunningApp } from './running-app.js';

/**
 * Runs one command line against a router or an app, on the process's own stdin, stdout and stderr.
 * Resolves to the exit code once the app has stopped and the output has been written. It does not
 * end the process.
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
  router: AnyRouteManager | App,
  argv: readonly string[] = process.argv.slice(2),
): Promise<number> {
  // Imported late, for a quick start.
  if (!(router instanceof RouteManager) && !isApp(router)) {
    (await import('one-track/internal')).checkRouter('run', router);
  }
  if (!Array.isArray(argv) || argv.some((argument) => typeof argument !== 'string')) {
    throw new TypeError('run takes the arguments as a list of strings: process.argv.slice(2)');
  }
  const file = process.argv[1] ?? 'node';
  const name = basename(file);
  const app = new RunningApp(new Streams(name));
  const program: Program = { name, file, app, load: () => app.start(name, async () => router) };
  return app.during(async () =>
    argv.length > 0
      ? execute(program, argv)
      : (await import('./help/general.js')).showHelp(program, app.streams),
  );
}
