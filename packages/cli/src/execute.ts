import { findCandidate } from './arguments/candidate.js';
import { readInvocation } from './arguments/invocation.js';
import { parseArguments } from './arguments/options.js';
import { InputError } from './exit.js';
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
