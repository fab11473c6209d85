import {
  findCandidate,
  type Options,
  type Parsed,
  parseArguments,
  readOptions,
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

/** The options that each mode accepts besides its own. */
const ACCEPTED_OPTIONS: Record<string, string[]> = {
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

  const parsed = await parseArguments(argv);
  const words = parsed.positionals;
  if (parsed.values.help)
    return (await import('./help/general.js')).showHelp(program, app.streams, words);
  // Wrong usage is refused before the app is loaded, so that its setup does not run.
  const mode = readMode(parsed);
  const options = readOptions(parsed);
  const target = mode === 'request' ? readTarget(words, options) : undefined;
  if (options.watch) {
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
  if (!target) return runMode(program, options);
  const { method, path } = target;
  if (!STANDARD_REQUEST.test(`${method} ${path}`))
    (await import('./commands/choose.js')).rejectCommand(app.options.router, method, path);
  return (await import('./actions/request.js')).runRequest(app, target, options);
}

/** Each mode is imported when it is needed, so that a plain request starts quickly. */
async function runMode({ app, file }: Program, options: Options): Promise<number> {
  const { openapi, routes, mcp, batch, serve } = options;
  if (openapi) return (await import('./actions/listings.js')).printDocument(app);
  if (routes) return (await import('./actions/listings.js')).listRoutes(app, options.json);
  if (mcp) return (await import('./services/mcp.js')).serveTools(app, options, file);
  if (batch !== undefined) return (await import('./batch/batch.js')).runBatch(app, batch, options);
  if (serve) return (await import('./services/serve.js')).serve(app, options);
  return (await import('./services/work.js')).work(app, options);
}

/** The mode that a command line asks for. Throws unless its options and words go with that. */
function readMode({ values, positionals: words }: Parsed): string {
  const modes = Object.keys(ACCEPTED_OPTIONS);
  const mode = modes.find((name) => name in values) ?? 'request';
  const accepts = (owner: string, name: string) => ACCEPTED_OPTIONS[owner]?.includes(name);
  const stray = Object.keys(values).find((name) => name !== mode && !accepts(mode, name));
  if (stray && mode === 'request') {
    const owner = modes.find((name) => accepts(name, stray));
    throw new InputError(
      `--${stray} does not go with a call by path. It is an option of --${owner}`,
    );
  }
  if (stray) throw new InputError(`--${stray} does not go with --${mode}. See --help`);
  if (mode === 'request' || words.length === 0) return mode;
  throw new InputError(`--${mode} takes no method or path, but got "${words.join(' ')}"`);
}

function readTarget(words: readonly string[], { data }: Options): { method: string; path: string } {
  const [first, second, ...more] = words;
  const isLoneMethod = !second && /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/.test(first ?? '');
  if (first === undefined || isLoneMethod) {
    throw new InputError('Give a path to call, or a command. --routes and --help list them');
  }
  if (second === undefined) return { method: data === undefined ? 'GET' : 'POST', path: first };
  if (more.length === 0 && !first.startsWith('/')) return { method: first, path: second };
  throw new InputError(
    `Expected [METHOD] PATH, but got "${words.join('" "')}". Quote a path that has spaces`,
  );
}
