import { parseArguments, tokenise } from '../arguments.js';
import { execute, type Program } from '../execute.js';
import { EXIT, InputError } from '../exit.js';
import { Output, Streams } from '../output.js';
import { RunningApp } from '../running-app.js';
import { loadModule } from './load.js';

const CLEAN_UP_MS = 500;

/** The `one-track` command. It ends the process, whatever the module holds open. */
export async function main(argv: readonly string[]): Promise<never> {
  // What the module logs must not mix with the results.
  Object.assign(console, new console.Console(process.stderr));
  const app = new RunningApp(new Streams('one-track'));
  // With nothing left to wait for, Node would exit without a word.
  const onIdle = (): void => {
    // An earlier listener may have started a timer, as one does while a route awaits Ctrl-C.
    if (process.getActiveResourcesInfo().includes('Timeout')) return;
    app.abandon('The module or a route waits for a promise that nothing will ever settle');
  };
  process.on('beforeExit', onIdle);
  const code = await app.during(() => dispatch(argv, app));
  process.off('beforeExit', onIdle);
  // A plain request must not wait for the timers and pools that a module holds.
  await (app.signal ? cleanUp() : new Promise((resolve) => setImmediate(resolve)));
  // The module may have written too, past our own outputs.
  const pending = [process.stdout, process.stderr].filter((stream) => stream.writableLength > 0);
  await Promise.all(pending.map((stream) => new Output(stream).write('')));
  process.exit(code);
}

async function dispatch(argv: readonly string[], app: RunningApp): Promise<number> {
  const { streams } = app;
  if (argv[0] === '--version') {
    const { createRequire } = await import('node:module');
    streams.stdout.write(`${createRequire(import.meta.url)('../../package.json').version}\n`);
    return EXIT.ok;
  }
  const token = tokenise(argv).find(({ kind }) => kind === 'positional');
  if (token?.kind === 'positional') {
    const file = token.value;
    const program: Program = {
      name: `one-track ${file}`,
      file,
      app,
      load: () => app.start(file, () => loadModule(file)),
      watch: async () => (await import('../watch/parent.js')).watch(app, file, argv),
    };
    return execute(program, argv.toSpliced(token.index, 1));
  }
  if (argv.length > 0 && !(await parseArguments(argv)).values.help) {
    throw new InputError('Name a module of routes. See --help');
  }
  const { showHelp } = await import('../help/general.js');
  return showHelp(undefined, streams, argv.length > 0 ? [] : undefined);
}

/** Gives the `finally` blocks of closed streams a moment to run, unless nothing is pending. */
function cleanUp(): Promise<unknown> {
  return new Promise((resolve) => {
    process.once('beforeExit', resolve);
    setTimeout(resolve, CLEAN_UP_MS).unref();
  });
}
