import {
  findCandidate,
  NO_NAME,
  type Options,
  parseArguments,
  readPort,
  readRequestOptions,
  single,
} from './arguments.js';
import { EXIT, InputError, Interrupted } from './exit.js';
import type { RunningApp } from './running-app.js';

/** What differs between the `one-track` binary and a program that calls `run`. */
export interface Program {
  /** How the help spells the program, such as `one-track app.js`. */
  readonly name: string;
  /** The path of the routes module, or of the program itself. */
  readonly file: string;
  /** The app, whose options are there once `load` has resolved. */
  readonly app: RunningApp;
  /** Loads and starts the app, once. */
  load(): Promise<RunningApp>;
  /** Runs the same command line in a child process that restarts on changes. */
  watch?(): Promise<number>;
}

type Mode = 'routes' | 'batch' | 'serve' | 'work' | 'mcp' | 'openapi' | 'request';

/** The options that each mode accepts besides its own. */
const ACCEPTED_OPTIONS: Record<Mode, string[]> = {
  routes: ['json'],
  batch: ['header', 'query', 'include'],
  serve: ['port', 'host', 'watch', 'no-work'],
  work: ['nats', 'watch'],
  mcp: ['header'],
  openapi: [],
  request: ['data', 'header', 'query', 'include'],
};

/** Any other method and path may be a command with a bare value. */
const STANDARD_REQUEST = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS) \//i;

/** Does what a command line asks, and resolves to the exit code. */
export async function execute(program: Program, argv: readonly string[]): Promise<number> {
  const { app } = program;
  const candidate = findCandidate(argv);
  const code =
    candidate && (await (await import('./commands/choose.js')).tryCommand(program, candidate));
  if (code !== undefined) return code;

  const { values, positionals } = await parseArguments(argv);
  if (values.help)
    return (await import('./help/general.js')).showHelp(program, app.streams, positionals);
  const mode = readMode(values, positionals);
  const action = prepare(mode, values, positionals, program);
  if (values.watch) {
    if (!program.watch) throw new InputError('To restart on changes, run this with node --watch');
    const { isWatched, joinParent } = await import('./watch/child.js');
    if (!isWatched) return program.watch();
    joinParent(app);
  }
  try {
    await program.load();
  } catch (error) {
    // A signal is how a server is meant to end, however early it comes.
    if (['serve', 'work', 'mcp'].includes(mode) && error instanceof Interrupted) return EXIT.ok;
    throw error;
  }
  return action();
}

/** The mode that a command line asks for. Throws unless its options and words go with that. */
function readMode(options: Options, words: readonly string[]): Mode {
  const modes = Object.keys(ACCEPTED_OPTIONS) as Mode[];
  const mode = modes.find((name) => name in options) ?? 'request';
  const accepted = [mode, ...ACCEPTED_OPTIONS[mode]];
  const stray = Object.keys(options).find((name) => !accepted.includes(name));
  if (stray && mode === 'request') {
    const owner = modes.find((name) => ACCEPTED_OPTIONS[name].includes(stray));
    throw new InputError(
      `--${stray} does not go with a call by path. It is an option of --${owner}`,
    );
  }
  if (stray) throw new InputError(`--${stray} does not go with --${mode}. See --help`);
  if (mode === 'request' || words.length === 0) return mode;
  throw new InputError(`--${mode} takes no method or path, but got "${words.join(' ')}"`);
}

/**
 * Validates a mode's values before the app is loaded, and returns what to do once it is. Each action
 * is imported when it is needed, so that a plain request starts quickly.
 */
function prepare(
  mode: Mode,
  options: Options,
  words: readonly string[],
  { app, file }: Program,
): () => Promise<number> {
  const given = readRequestOptions(options);
  switch (mode) {
    case 'openapi':
      return async () => (await import('./actions/listings.js')).printDocument(app);
    case 'routes':
      return async () => (await import('./actions/listings.js')).listRoutes(app, options.json);
    case 'mcp':
      return async () => (await import('./services/mcp.js')).serveTools(app, given.headers, file);
    case 'batch': {
      const lines = single(options, 'batch') as string;
      return async () => (await import('./batch/batch.js')).runBatch(app, lines, given);
    }
    case 'serve': {
      const typed = single(options, 'port');
      const port = typed === undefined ? undefined : readPort(typed, '--port');
      const flags = { port, host: single(options, 'host'), work: !options['no-work'] };
      return async () => (await import('./services/serve.js')).serve(app, flags);
    }
    case 'work': {
      const name = single(options, 'work') as string;
      if (name === NO_NAME && options.nats)
        throw new InputError('--nats needs a name: --work NAME');
      if (name === NO_NAME) return async () => (await import('./services/work.js')).work(app);
      const url = single(options, 'nats') ?? (process.env.NATS_URL || 'nats://127.0.0.1:4222');
      return async () => (await import('./services/work.js')).workOnNats(app, name, url);
    }
    case 'request': {
      const [method = given.data === undefined ? 'GET' : 'POST', path] = readTarget(words);
      return async () => {
        if (!STANDARD_REQUEST.test(`${method} ${path}`))
          (await import('./commands/choose.js')).rejectCommand(app.options.router, method, path);
        return (await import('./actions/request.js')).runRequest(app, { method, path }, given);
      };
    }
  }
}

function readTarget(words: readonly string[]): [method: string | undefined, path: string] {
  const [first, second, ...more] = words;
  const isLoneMethod = !second && /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/.test(first ?? '');
  if (first === undefined || isLoneMethod) {
    throw new InputError('Give a path to call, or a command. --routes and --help list them');
  }
  if (second === undefined) return [undefined, first];
  if (more.length === 0 && !first.startsWith('/')) return [first, second];
  throw new InputError(
    `Expected [METHOD] PATH, but got "${words.join('" "')}". Quote a path that has spaces`,
  );
}
