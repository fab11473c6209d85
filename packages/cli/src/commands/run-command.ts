import { isPlainObject, toError } from 'one-track/internal';
import { type InputRequest, type RouteInput, routeInput } from 'one-track-openapi/internal';
import { sendRequest } from '../actions/request.js';
import type { Candidate } from '../arguments/candidate.js';
import { single } from '../arguments/invocation.js';
import { parseArguments } from '../arguments/options.js';
import { readRequestOptions, withQuery } from '../arguments/request-options.js';
import { asInputError, EXIT, InputError } from '../exit.js';
import type { Streams } from '../output/streams.js';
import type { Program } from '../program.js';
import { Flags } from './flags.js';
import { describeIssues } from './issues.js';
import type { Command } from './names.js';
import { splitArguments } from './parse.js';
import { toInput } from './values.js';

/** Turns a command's flags into a request and sends it, or prints the command's help. */
export async function runCommand(
  program: Program,
  command: Command,
  candidate: Candidate,
  streams: Streams,
): Promise<number> {
  const { app } = program;
  const { router } = app.options;
  const input = asInputError(() => routeInput(router, command.route));
  const flags = new Flags(input.fields);
  if (candidate.wantsHelp) {
    const { commandHelp } = await import('../help/command.js');
    streams.stdout.write(commandHelp(program, command, input, flags, streams.stdout));
    return EXIT.ok;
  }

  const { assignments, rest } = splitArguments(candidate.args, flags, command.name);
  const { values, positionals } = parseArguments(rest);
  if (positionals.length > 0) {
    throw new InputError(
      `Unexpected argument "${positionals[0]}". Quote a value that has spaces, and repeat a flag for each item of an array`,
    );
  }
  const options = readRequestOptions(values);
  const request = await buildRequest(input, await toInput(assignments), flags, command);
  const headers = { ...request.headers, ...options.headers };
  const data = single(values, 'data');
  let { body } = request;
  if (data !== undefined) {
    // With -d, the other fields of a multipart form are given as JSON.
    const type = options.headers['content-type'] ?? 'application/json';
    const hasBodyFlags = assignments.some(({ flag }) => flag.field.in === 'body');
    const base = await (await import('../input/data.js')).readData(data, type);
    body = hasBodyFlags ? mergeBodies(base, body) : base;
    headers['content-type'] ??= type;
  }
  const path = withQuery(request.path, options.querystring);
  const call = { method: request.method, path, headers, body };
  return sendRequest(app, call, options, streams, (error) => describeIssues(error, flags));
}

async function buildRequest(
  input: RouteInput,
  values: Record<string, unknown>,
  flags: Flags,
  { name }: Command,
): Promise<InputRequest> {
  try {
    return await input.toRequest(values);
  } catch (cause) {
    const issues = describeIssues(cause, flags);
    const message = issues.join('; ') || toError(cause).message;
    throw new InputError(`${message}. See ${name} --help`, { cause });
  }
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
