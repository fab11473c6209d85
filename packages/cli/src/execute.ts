import { findCandidate } from './arguments/candidate.js';
import { readInvocation } from './arguments/invocation.js';
import { parseArguments } from './arguments/options.js';
import { EXIT, InputError } from './exit.js';
import type { Streams } from './output/streams.js';
import type { Program } from './program.js';
import { Interrupted } from './running-app.js';

/** Any other method and path may be a command with a bare value. */
const STANDARD_REQUEST = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS) \//i;

/**
 * Does what a command line asks, and resolves to the exit code. Each action is imported when it is
 * needed, so that a plain request starts quickly.
 */
export async function execute(
  program: Program,
  argv: readonly string[],
  streams: Streams,
): Promise<number> {
  const candidate = findCandidate(argv);
  if (candidate) {
    const { tryCommand } = await import('./commands/choose.js');
    const code = await tryCommand(program, candidate, streams);
    if (code !== undefined) return code;
  }

  const { values, positionals } = parseArguments(argv);
  if (values.help) {
    return (await import('./help/general.js')).showHelp(program, streams, positionals);
  }

  const invocation = readInvocation(values, positionals);
  let onFile: ((file: string) => void) | undefined;
  if (values.watch) {
    if (!program.watch) throw new InputError('To restart on changes, run this with node --watch');
    const { isWatched, reportImports, stopWithParent } = await import('./watch/child.js');
    if (!isWatched) return program.watch();
    onFile = reportImports();
    stopWithParent(program.app);
  }
  try {
    await program.load(onFile);
  } catch (error) {
    // A signal is how a server is meant to end, however early it comes.
    const isService = ['serve', 'work', 'mcp'].includes(invocation.action);
    if (isService && error instanceof Interrupted) return EXIT.ok;
    throw error;
  }
  const { app } = program;
  const { router } = app.options;
  switch (invocation.action) {
    case 'request':
      if (!STANDARD_REQUEST.test(`${invocation.method} ${invocation.path}`))
        (await import('./commands/choose.js')).rejectCommand(router, invocation);
      return (await import('./actions/request.js')).runRequest(app, invocation, streams);
    case 'batch':
      return (await import('./actions/batch.js')).runBatch(app, invocation, streams);
    case 'routes':
      return (await import('./actions/routes.js')).listRoutes(router, invocation, streams);
    case 'openapi':
      return (await import('./actions/openapi.js')).printDocument(router, streams);
    case 'serve':
      return (await import('./services/serve.js')).serve(app, invocation, streams);
    case 'work':
      return (await import('./services/work.js')).work(app, invocation, streams);
    case 'mcp':
      return (await import('./services/mcp.js')).serveTools(app, invocation, streams, program.file);
  }
}
