import { InputError } from './exit.js';

const { parseArgs } = process.getBuiltinModule('node:util');

// An option that takes a value is an array, so that a repeat can be detected.
const VALUE = { type: 'string', multiple: true } as const;
const FLAG = { type: 'boolean' } as const;

/** The options that also work after a command. Every other name is free for its fields. */
export const REQUEST_OPTIONS = {
  header: { ...VALUE, short: 'H' },
  query: { ...VALUE, short: 'q' },
  data: { ...VALUE, short: 'd' },
  include: { ...FLAG, short: 'i' },
  help: { ...FLAG, short: 'h' },
} as const;

const OPTIONS = {
  ...REQUEST_OPTIONS,
  ...{ batch: VALUE, routes: FLAG, json: FLAG, openapi: FLAG, mcp: FLAG },
  ...{ serve: FLAG, port: VALUE, host: VALUE, watch: FLAG },
  ...{ work: VALUE, 'no-work': FLAG, nats: VALUE },
};

type Parsed = ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>;

/** The built-in options of a command line. */
export type Options = Parsed['values'];

/** The value of a `--work` that has none. No argument can hold this character. */
export const NO_NAME = '\0';

/** `parseArgs` has no optional values. */
function withWorkValue(argv: readonly string[]): string[] {
  return argv.map((argument, index) =>
    argument === '--work' && (argv[index + 1] ?? '-').startsWith('-')
      ? `--work=${NO_NAME}`
      : argument,
  );
}

/** Splits a command line into options and other words, without rejecting unknown options. */
export function tokenise(argv: readonly string[]) {
  return parseArgs({ args: withWorkValue(argv), options: OPTIONS, strict: false, tokens: true })
    .tokens;
}

/** Parses the built-in options and the other words. Throws on an unknown option. */
export async function parseArguments(argv: readonly string[]): Promise<Parsed> {
  try {
    return parseArgs({ args: withWorkValue(argv), options: OPTIONS, allowPositionals: true });
  } catch (cause) {
    // Node's advice on `--` is of no use here, where no word begins with a dash.
    const message = (cause as Error).message.replace(/\. To specify a positional.*/s, '');
    const unknown = /^Unknown option '--(.+)'$/.exec(message)?.[1];
    throw new InputError(`${message.replace(/\.$/, '')}. ${await adviceFor(unknown)}`, { cause });
  }
}

async function adviceFor(unknown: string | undefined): Promise<string> {
  if (unknown === 'cors' || unknown === 'body-limit')
    return 'To set that, export defineApp(() => ({ router, http: { cors, bodyLimit } })), or call toNode in a server file of your own';
  const { nearestName } = await import('./spelling.js');
  const nearest = unknown && nearestName(unknown, Object.keys(OPTIONS));
  return nearest ? `Did you mean --${nearest}?` : 'See --help';
}

/** A word that may be a command's name. Only the router can tell it from a path. */
export interface Candidate {
  readonly word: string;
  /** The rest of the command line. */
  readonly args: readonly string[];
  /** Whether an option follows that a request by path does not have. */
  readonly hasFieldFlags: boolean;
  /** A last `--` asks for the command, even if the word also matches a path. */
  readonly endsWithDashes: boolean;
  readonly hasData: boolean;
  readonly wantsHelp: boolean;
}

/** Finds the word that may name a command: one without a leading slash, and without a path after it. */
export function findCandidate(argv: readonly string[]): Candidate | undefined {
  const tokens = tokenise(argv);
  const [first, second] = tokens.filter(
    (token) =>
      token.kind === 'positional' ||
      (token.kind === 'option' && !Object.hasOwn(REQUEST_OPTIONS, token.name)),
  );
  if (first?.kind !== 'positional' || first.value.startsWith('/')) return undefined;
  if (second?.kind === 'positional') return undefined;
  return {
    word: first.value,
    args: argv.toSpliced(first.index, 1),
    hasFieldFlags: second !== undefined,
    endsWithDashes: tokens.at(-1)?.kind === 'option-terminator',
    hasData: tokens.some((token) => token.kind === 'option' && token.name === 'data'),
    // A field's value, such as "-high", may look like a group of short options.
    wantsHelp: argv.includes('--help') || argv.includes('-h'),
  };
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

/** Request headers, with lower-case names. */
export type HeaderFields = Record<string, string | string[]>;

/** What `-H`, `-q`, `-d` and `-i` say about each request. `data` has not been read yet. */
export interface RequestOptions {
  headers: HeaderFields;
  querystring: string;
  data: string | undefined;
  include: boolean | undefined;
}

/** Parses `-H`, `-q`, `-d` and `-i`. */
export function readRequestOptions(options: Options): RequestOptions {
  const headers = parseHeaders(options.header ?? []);
  const querystring = encodeQuery(options.query ?? []);
  return { headers, querystring, data: single(options, 'data'), include: options.include };
}

/** The arguments of `-H`. A repeated name is joined as an HTTP server joins it. */
function parseHeaders(lines: readonly string[]): HeaderFields {
  const headers = new Map<string, string>();
  for (const line of lines) {
    const [, written, value = ''] = /^([\w!#$%&'*+.^`|~-]+):(.*)$/.exec(line.trim()) ?? [];
    if (!written) throw new InputError(`-H takes 'name: value', not "${line}"`);
    const name = written.toLowerCase();
    const earlier = headers.has(name) ? headers.get(name) + (name === 'cookie' ? '; ' : ', ') : '';
    headers.set(name, earlier + value.trim());
  }
  return Object.fromEntries(headers);
}

/** The arguments of `-q` as a query string. They are typed without percent-encoding. */
function encodeQuery(pairs: readonly string[]): string {
  const query = new URLSearchParams();
  for (const pair of pairs) {
    const mark = pair.indexOf('=');
    if (mark < 1) throw new InputError(`-q takes name=value, not "${pair}"`);
    query.append(pair.slice(0, mark), pair.slice(mark + 1));
  }
  return query.toString();
}

/** Adds a query string to a path that may have one already. */
export function withQuery(path: string, querystring: string): string {
  return querystring ? `${path}${path.includes('?') ? '&' : '?'}${querystring}` : path;
}
