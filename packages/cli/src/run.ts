import { basename } from 'node:path';
import type { AnyRouteManager } from 'one-track';
import { checkRouter } from 'one-track/internal';
import { readCommand } from './command/command.js';
import { showHelp } from './command/help.js';
import { parseArguments } from './command/options.js';
import { execute } from './execute.js';
import { withStreams } from './output/streams.js';

/**
 * Answers one command line from a router, on the process's own streams. Resolves to the exit code
 * once the output has been written; it does not end the process.
 */
export async function run(
  router: AnyRouteManager,
  argv: readonly string[] = process.argv.slice(2),
): Promise<number> {
  checkRouter('run', router);
  if (!Array.isArray(argv) || argv.some((argument) => typeof argument !== 'string')) {
    throw new TypeError('run takes the arguments as a list of strings: process.argv.slice(2)');
  }
  const name = basename(process.argv[1] ?? 'node');
  return withStreams(name, (streams) => {
    const { values, positionals } = parseArguments(argv);
    if (values.help || argv.length === 0) return showHelp(name, values.help, streams);
    return execute(router, readCommand(values, positionals), streams);
  });
}
