import { InputError } from './exit.js';

const { parseArgs } = process.getBuiltinModule('node:util');

const VALUE = { type: 'string' } as const;
const FLAG = { type: 'boolean' } as const;

/** The options that also work after a command. Every other name is free for its fields. */
export const REQUEST_OPTIONS = {
  header: { ...VALUE, multiple: true, short: 'H' },
  query: { ...VALUE, multiple: true, short: 'q' },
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

const STRICT = { options: OPTIONS, allowPositionals: true, tokens: true } as const;

/** A command line, as `parseArgs` reads it. */
export type Parsed = ReturnType<typeof parseArgs<typeof STRICT>>;

type Token = NonNullable<ReturnType<typeof parseArgs>['tokens']>[number];

/** The built-in options of a command line, validated. `data` has not been read yet. */
export interface Options extends Omit<Parsed['values'], 'port'> {
  headers: Record<string, string>;
  querystring: string;
  port: number | undefined;
}

/** A word that may be a command's name. Only the router can tell it from a path. */
export interface Candidate {
  word: string;
  /** The rest of the command line. */
  args: readonly string[];
  /** Whether an option follows that a request by path does not have. */
  hasFieldFlags: boolean;
  /** A last `--` asks for the command, even if the word also matches a path. */
  endsWithDashes: boolean;
  hasData: boolean;
  wantsHelp: boolean;
}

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
export function tokenise(argv: readonly string[]): Token[] {
  return parseArgs({ ...STRICT, args: withWorkValue(argv), strict: false }).tokens;
}

/** Parses the built-in options and the other words. Throws on an unknown option. */
export async function parseArguments(argv: readonly string[]): Promise<Parsed> {
  try {
    return parseArgs({ ...STRICT, args: withWorkValue(argv) });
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

/** Validates the values of the options. Only `-H` and `-q` may be given several values. */
export function readOptions({ values, tokens }: Parsed): Options {
  const headers = parseHeaders(values.header ?? []);
  const querystring = encodeQuery(values.query ?? []);
  for (const [name, value] of Object.entries(values)) {
    const uses = tokens.filter((token) => token.kind === 'option' && token.name === name);
    if (typeof value === 'string' && uses.length > 1)
      throw new InputError(`Give --${name} only once`);
  }
  if (values.work === NO_NAME && values.nats !== undefined)
    throw new InputError('--nats needs a name: --work NAME');
  const port = values.port === undefined ? undefined : readPort(values.port, '--port');
  return { ...values, headers, querystring, port };
}

/** Parses a port. `source` says where it was given. */
export function readPort(port: string, source: string): number {
  if (/^\d+$/.test(port) && Number(port) <= 65_535) return Number(port);
  throw new InputError(`${source} must be a number from 0 to 65535, not "${port}"`);
}

/** The arguments of `-H`, by lower-case name. A repeated name is joined as an HTTP server joins it. */
function parseHeaders(lines: readonly string[]): Record<string, string> {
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
