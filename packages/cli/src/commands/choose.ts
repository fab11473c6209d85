import type { AnyRouteManager } from 'one-track';
import type { Candidate } from '../arguments/candidate.js';
import { InputError } from '../exit.js';
import { nearestName } from '../spelling.js';
import { type Command, commandsOf, findCommand } from './names.js';

/**
 * The command that a word names, or `undefined` if the word is to be read as a path. A path that
 * matches wins, unless a field's flag follows it. Throws on a misspelt command.
 */
export function chooseCommand(router: AnyRouteManager, candidate: Candidate): Command | undefined {
  const { word, hasFieldFlags, hasData, wantsHelp } = candidate;
  const command = findCommand(router, word);
  const isPath = (method?: string): boolean => !hasFieldFlags && matches(router, word, method);
  if (command) return wantsHelp || !isPath(hasData ? 'POST' : 'GET') ? command : undefined;
  if (isPath()) return undefined;

  // A word with a slash is a mistyped path, unless commands have slashes too, as in "repos/get".
  const names = commandsOf(router)
    .filter(({ name, route }) => !route.meta.hidden && (name.includes('/') || !word.includes('/')))
    .map(({ name }) => name);
  const nearest = nearestName(word, names);
  if (nearest) throw new InputError(`Unknown command "${word}". Did you mean ${nearest}?`);
  if (hasFieldFlags && names.length > 0 && !matches(router, word)) {
    throw new InputError(`Unknown command "${word}". --help lists the commands`);
  }
  return undefined;
}

/** Whether a path has a route for this method or, without one, for any method. */
function matches(router: AnyRouteManager, path: string, method?: string): boolean {
  try {
    return method ? router.match(method, path) !== undefined : router.allowed(path).length > 0;
  } catch {
    // A malformed path gets its error response when it is sent.
    return false;
  }
}
