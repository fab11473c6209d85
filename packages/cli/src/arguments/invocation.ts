import { InputError } from '../exit.js';
import { NO_NAME, type Options } from './options.js';
import { type HeaderFields, type RequestOptions, readRequestOptions } from './request-options.js';

/** One request. `data` is the argument of `-d`, which has not been read yet. */
export interface RequestInvocation extends RequestOptions {
  action: 'request';
  method: string;
  path: string;
  data: string | undefined;
}

/** A request for each line of a file, or of stdin for `-`. */
export interface BatchInvocation extends RequestOptions {
  action: 'batch';
  file: string;
}

/** The table of routes. */
export interface RoutesInvocation {
  action: 'routes';
  json: boolean;
}

/** An HTTP server. */
export interface ServeInvocation {
  action: 'serve';
  port: number | undefined;
  host: string | undefined;
  /** Whether the app's jobs run too. */
  work: boolean;
}

/** A worker for the app's own queue or, with a name, for a NATS service. */
export interface WorkInvocation {
  action: 'work';
  name: string | undefined;
  url: string;
}

/** An MCP server on stdio. */
export interface McpInvocation {
  action: 'mcp';
  headers: HeaderFields;
}

/** What a command line asks for, unless it names a command. */
export type Invocation =
  | RequestInvocation
  | BatchInvocation
  | RoutesInvocation
  | ServeInvocation
  | WorkInvocation
  | McpInvocation
  | { action: 'openapi' };

/** The options that each action accepts besides its own. */
const ACCEPTED_OPTIONS: Record<Invocation['action'], string[]> = {
  routes: ['json'],
  batch: ['header', 'query', 'include'],
  serve: ['port', 'host', 'watch', 'no-work'],
  work: ['nats', 'watch'],
  mcp: ['header'],
  openapi: [],
  request: ['data', 'header', 'query', 'include'],
};

/** Validates that the options and words go together, and returns what they ask for. */
export function readInvocation(options: Options, words: readonly string[]): Invocation {
  const actions = Object.keys(ACCEPTED_OPTIONS) as Invocation['action'][];
  const action = actions.find((name) => name in options) ?? 'request';
  const stray = Object.keys(options).find(
    (name) => name !== action && !ACCEPTED_OPTIONS[action].includes(name),
  );
  if (stray) {
    const subject = action === 'request' ? 'a call by path' : `--${action}`;
    const owner = actions.find((name) => ACCEPTED_OPTIONS[name].includes(stray));
    const advice = action === 'request' ? `It is an option of --${owner}` : 'See --help';
    throw new InputError(`--${stray} does not go with ${subject}. ${advice}`);
  }
  if (action !== 'request' && words.length > 0) {
    throw new InputError(`--${action} takes no method or path, but got "${words.join(' ')}"`);
  }

  switch (action) {
    case 'openapi':
      return { action };
    case 'routes':
      return { action, json: options.json ?? false };
    case 'serve': {
      const given = single(options, 'port');
      const port = given === undefined ? undefined : readPort(given, '--port');
      return { action, port, host: single(options, 'host'), work: !options['no-work'] };
    }
    case 'work': {
      const name = single(options, 'work');
      if (name === NO_NAME && options.nats)
        throw new InputError('--nats needs a name: --work NAME');
      const url = single(options, 'nats') ?? (process.env.NATS_URL || 'nats://127.0.0.1:4222');
      return { action, name: name === NO_NAME ? undefined : name, url };
    }
    case 'mcp':
      return { action, headers: readRequestOptions(options).headers };
    case 'batch':
      return { action, ...readRequestOptions(options), file: single(options, 'batch') as string };
    case 'request': {
      const requestOptions = readRequestOptions(options);
      const data = single(options, 'data');
      const [method = data === undefined ? 'GET' : 'POST', path] = readTarget(words);
      return { action, method, path, data, ...requestOptions };
    }
  }
}

/** The value of an option that must not be repeated. */
export function single(
  options: Options,
  name: 'data' | 'batch' | 'port' | 'host' | 'work' | 'nats',
): string | undefined {
  const [value, ...more] = options[name] ?? [];
  if (more.length > 0) throw new InputError(`Give --${name} only once`);
  return value;
}

/** Parses a port. `source` says where it was given. */
export function readPort(port: string, source: string): number {
  if (/^\d+$/.test(port) && Number(port) <= 65_535) return Number(port);
  throw new InputError(`${source} must be a number from 0 to 65535, not "${port}"`);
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
