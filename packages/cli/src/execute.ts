import { type Candidate, findCandidate } from './arguments/candidate.js';
import { readInvocation } from './arguments/invocation.js';
import { parseArguments } from './arguments/options.js';
import { InputError } from './exit.js';
import { requirePackages } from './optional.js';
import type { Streams } from './output/streams.js';
import type { Program } from './program.js';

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
  const code = candidate && (await tryCommand(program, candidate, streams));
  if (code !== undefined) return code;

  const { values, positionals } = parseArguments(argv);
  if (values.help) return (await import('./help/general.js')).showHelp(program, streams);

  const invocation = readInvocation(values, positionals);
  let onFile: ((file: string) => void) | undefined;
  if (values.watch) {
    if (!program.watch) throw new InputError('To restart on changes, run this with node --watch');
    const { isWatched, reportImports } = await import('./watch/child.js');
    if (!isWatched) return program.watch();
    onFile = reportImports();
  }
  const router = await program.load(onFile);
  switch (invocation.action) {
    case 'request':
      return (await import('./actions/request.js')).runRequest(router, invocation, streams);
    case 'batch':
      return (await import('./actions/batch.js')).runBatch(router, invocation, streams);
    case 'routes':
      return (await import('./actions/routes.js')).listRoutes(router, invocation, streams);
    case 'openapi':
      return (await import('./actions/openapi.js')).printDocument(router, streams);
    case 'serve':
      return (await import('./services/serve.js')).serve(router, invocation, streams);
    case 'work':
      return (await import('./services/work.js')).work(router, invocation, streams);
    case 'mcp':
      return (await import('./services/mcp.js')).serveTools(router, invocation, program.file);
  }
}

/** Resolves to `undefined` if the word names no command. */
async function tryCommand(
  program: Program,
  candidate: Candidate,
  streams: Streams,
): Promise<number | undefined> {
  // The general help works without a router, and reports why there is none.
  const router = await (candidate.wantsHelp ? program.load().catch(() => {}) : program.load());
  const { chooseCommand } = await import('./commands/choose.js');
  const command = router && chooseCommand(router, candidate);
  if (!command) return undefined;
  requirePackages('Running a route by its name', 'one-track-openapi');
  const { runCommand } = await import('./commands/run-command.js');
  return runCommand(program, router, command, candidate, streams);
}
