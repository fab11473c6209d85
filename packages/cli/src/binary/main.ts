import { Console } from 'node:console';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { readCommand } from '../command/command.js';
import { showHelp } from '../command/help.js';
import { parseArguments } from '../command/options.js';
import { execute } from '../execute.js';
import { EXIT, InputError } from '../exit.js';
import { Output } from '../output/output.js';
import { type Streams, withStreams } from '../output/streams.js';
import { loadRouter } from './load.js';

const INTRODUCTION = `Calls the routes of a module, here app.js, whose default export is a router
or a promise of one. "one-track --version" prints the version.

`;

/** The `one-track` command. It ends the process, whatever the module holds open. */
export async function main(argv: readonly string[]): Promise<never> {
  // What the module logs must not mix with the results.
  Object.assign(console, new Console(process.stderr));
  const code = await withStreams('one-track', (streams) =>
    Promise.race([dispatch(argv, streams), stalled(streams)]),
  );
  // The module may have written too, past our own outputs.
  const pending = [process.stdout, process.stderr].filter((stream) => stream.writableLength > 0);
  await Promise.all(pending.map((stream) => new Output(stream).write('')));
  process.exit(code);
}

async function dispatch(argv: readonly string[], streams: Streams): Promise<number> {
  if (argv[0] === '--version') {
    streams.stdout.write(`${createRequire(import.meta.url)('../../package.json').version}\n`);
    return EXIT.ok;
  }
  const { values, positionals } = parseArguments(argv);
  if (values.help || argv.length === 0) {
    return showHelp('one-track app.js', values.help, streams, INTRODUCTION);
  }
  const [file, ...words] = positionals;
  if (file === undefined) throw new InputError('Name a module of routes. See --help');
  const command = readCommand(values, words);
  return execute(await loadRouter(file), command, streams);
}

/** With nothing left to wait for, Node would exit without a word. */
async function stalled({ complain }: Streams): Promise<number> {
  await once(process, 'beforeExit');
  complain('The module or a route waits for a promise that nothing will ever settle');
  return EXIT.failed;
}
