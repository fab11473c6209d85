import { isPlainObject, toError } from 'one-track/internal';
import { routeInput } from 'one-track-openapi/internal';
import { runRequest } from '../actions/request.js';
import { type Candidate, parseArguments, readOptions } from '../arguments.js';
import type { Program } from '../execute.js';
import { asInputError, EXIT, InputError } from '../exit.js';
import { Flags } from './flags.js';
import type { Command } from './names.js';
import { splitArguments, toInput } from './parse.js';

/** Turns a command's flags into a request and sends it, or prints the command's help. */
export async function runCommand(
  program: Program,
  command: Command,
  candidate: Candidate,
): Promise<number> {
  const { app } = program;
  const input = asInputError(() => routeInput(app.options.router, command.route));
  if (candidate.wantsHelp) {
    (await import('../help/command.js')).showCommandHelp(program, command, input);
    return EXIT.ok;
  }

  const flags = new Flags(input.fields);
  const { assignments, rest } = splitArguments(candidate.args, flags, command.name);
  const parsed = await parseArguments(rest);
  if (parsed.positionals.length > 0) {
    throw new InputError(
      `Unexpected argument "${parsed.positionals[0]}". Quote a value that has spaces, and repeat a flag for each item of an array`,
    );
  }
  const options = readOptions(parsed);
  const request = await input.toRequest(await toInput(assignments)).catch((cause) => {
    const message = flags.describeIssues(cause).join('; ') || toError(cause).message;
    throw new InputError(`${message}. See ${command.name} --help`, { cause });
  });
  const hasBodyFlags = assignments.some(({ flag }) => flag.field.in === 'body');
  return runRequest(app, { ...request }, options, {
    addTo: (data) => (hasBodyFlags ? mergeBodies(data, request.body) : data),
    describeIssues: (error) => flags.describeIssues(error),
  });
}

/** Flags override the fields of `-d`, at any depth. */
function mergeBodies(base: unknown, flagged: unknown): Record<string, unknown> {
  if (!isPlainObject(base) || !isPlainObject(flagged)) {
    throw new InputError('-d can be combined with flags for the body only if both give an object');
  }
  const merged = Object.entries(flagged).map(([key, value]) => {
    const isNested = isPlainObject(value) && Object.hasOwn(base, key) && isPlainObject(base[key]);
    return [key, isNested ? mergeBodies(base[key], value) : value];
  });
  return { ...base, ...Object.fromEntries(merged) };
}
