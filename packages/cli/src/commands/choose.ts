import type { AnyRouteManager } from 'one-track';
import type { Candidate } from '../arguments.js';
import type { Program } from '../execute.js';
import { attempt, InputError } from '../exit.js';
import { explainMissing } from '../project.js';
import { nearestName, toKebabCase } from '../spelling.js';
import { commandsOf, findCommand } from './names.js';

/** Runs the command that a word names. Resolves to `undefined` if the word is to be read as a path. */
export async function tryCommand(
  program: Program,
  candidate: Candidate,
): Promise<number | undefined> {
  const { word, hasFieldFlags, endsWithDashes, hasData, wantsHelp } = candidate;
  // The general help works without a router, and reports why there is none.
  const app = await (wantsHelp ? program.load().catch(() => {}) : program.load());
  if (!app) return undefined;
  const { streams } = app;
  const { router } = app.options;
  const command = findCommand(router, word);
  if (!command) return rejectMisspelling(router, candidate);

  // A path that matches wins, so that a value in `users/$name` can never choose a command.
  const isExplicit = hasFieldFlags || endsWithDashes || wantsHelp;
  const method = hasData ? 'POST' : 'GET';
  if (!isExplicit && matches(router, word, method)) {
    if (streams.stderr.isTerminal && router.match(method, word)?.route !== command.route) {
      streams.complain(`"${word}" matches a path. To run the command, end the line with --`);
    }
    return undefined;
  }
  const { runCommand } = await import('./run-command.js').catch(
    explainMissing('Running a route by its name', 'one-track-openapi'),
  );
  return runCommand(program, command, candidate);
}

/** Throws if a command with a value, as in `showOrder 1`, is about to be sent as a method and a path. */
export function rejectCommand(router: AnyRouteManager, word: string, value: string): void {
  const command = findCommand(router, word);
  if (!command || matches(router, value, word.toUpperCase())) return;
  const param = /[:*](\w+)/.exec(command.route.path)?.[1];
  const advice = param ? `: write ${word} --${toKebabCase(param)} ${value}` : '';
  throw new InputError(`${word} is a command, which takes flags${advice}. See ${word} --help`);
}

/** Throws if a word that names no command was probably meant to. */
function rejectMisspelling(router: AnyRouteManager, { word, hasFieldFlags }: Candidate): undefined {
  const isPath = matches(router, word);
  if (isPath && !hasFieldFlags) return;
  // A word with a slash is a mistyped path, unless commands have slashes too, as in "repos/get".
  const names = commandsOf(router)
    .filter(({ name, route }) => !route.meta.hidden && (name.includes('/') || !word.includes('/')))
    .map(({ name }) => name);
  const nearest = nearestName(word, names);
  if (nearest) throw new InputError(`Unknown command "${word}". Did you mean ${nearest}?`);
  if (hasFieldFlags && names.length > 0 && !isPath) {
    throw new InputError(`Unknown command "${word}". --help lists the commands`);
  }
}

/** Whether a path has a route for this method or, without one, for any method. */
function matches(router: AnyRouteManager, path: string, method?: string): boolean {
  // A malformed path gets its error response when it is sent.
  return Boolean(attempt(() => (method ? router.match(method, path) : router.allowed(path)[0])));
}
