import { InputError } from '../exit.js';
import { encodeQuery, type HeaderFields, parseHeaders } from './fields.js';
import type { Options } from './options.js';

/** What `-H`, `-q` and `-i` say about each call. */
export interface CallSettings {
  headers: HeaderFields;
  querystring: string;
  include: boolean;
}

/** One call. `data` is the argument of `-d`, not yet read. */
export interface CallCommand extends CallSettings {
  action: 'call';
  method: string;
  path: string;
  data: string | undefined;
}

/** A call for each line of a file, or of `-`. */
export interface BatchCommand extends CallSettings {
  action: 'batch';
  file: string;
}

/** The table of routes. */
export interface RoutesCommand {
  action: 'routes';
  json: boolean;
}

/** What a command line asks for. */
export type Command = CallCommand | BatchCommand | RoutesCommand;

const ALLOWED_OPTIONS = {
  routes: ['routes', 'json'],
  batch: ['batch', 'header', 'query', 'include'],
  call: ['data', 'header', 'query', 'include'],
};

/** Checks that the options and words go together, and tells what they ask for. */
export function readCommand(options: Options, words: readonly string[]): Command {
  const action = options.routes ? 'routes' : options.batch ? 'batch' : 'call';
  const subject = action === 'call' ? 'a call' : `--${action}`;
  const stray = Object.keys(options).find((name) => !ALLOWED_OPTIONS[action].includes(name));
  if (stray) throw new InputError(`--${stray} does not go with ${subject}. See --help`);
  if (action !== 'call' && words.length > 0) {
    throw new InputError(`${subject} takes no method or path, but got "${words.join(' ')}"`);
  }
  if (action === 'routes') return { action, json: options.json ?? false };

  const settings = {
    headers: parseHeaders(options.header ?? []),
    querystring: encodeQuery(options.query ?? []),
    include: options.include ?? false,
  };
  if (action === 'batch') return { action, file: single(options, 'batch') as string, ...settings };
  const data = single(options, 'data');
  const [method = data === undefined ? 'GET' : 'POST', path] = readTarget(words);
  return { action, method, path, data, ...settings };
}

function single(options: Options, name: 'data' | 'batch'): string | undefined {
  const [value, ...more] = options[name] ?? [];
  if (more.length > 0) throw new InputError(`Give --${name} only once`);
  return value;
}

function readTarget(words: readonly string[]): [method: string | undefined, path: string] {
  const [first, second, ...more] = words;
  const isLoneMethod = !second && /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/.test(first ?? '');
  if (first === undefined || isLoneMethod) {
    throw new InputError('Give a path to call. --routes lists them');
  }
  if (second === undefined) return [undefined, first];
  if (more.length === 0 && !first.startsWith('/')) return [first, second];
  throw new InputError(
    `Expected [METHOD] PATH, but got "${words.join('" "')}". Quote a path that has spaces`,
  );
}
