import { InputError } from '../exit.js';
import { nearestName } from '../spelling.js';

const { parseArgs } = process.getBuiltinModule('node:util');

/** The built-in options. Those that take a value are arrays, so that a repeat can be detected. */
export interface Options {
  header?: string[];
  query?: string[];
  data?: string[];
  batch?: string[];
  port?: string[];
  host?: string[];
  work?: string[];
  nats?: string[];
  include?: boolean;
  routes?: boolean;
  json?: boolean;
  serve?: boolean;
  watch?: boolean;
  'no-work'?: boolean;
  mcp?: boolean;
  openapi?: boolean;
  help?: boolean;
}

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
export function parseArguments(argv: readonly string[]): {
  values: Options;
  positionals: string[];
} {
  try {
    return parseArgs({ args: withWorkValue(argv), options: OPTIONS, allowPositionals: true });
  } catch (cause) {
    // Node's advice on `--` is of no use here, where no word begins with a dash.
    const message = (cause as Error).message.replace(/\. To specify a positional.*/s, '');
    const unknown = /^Unknown option '--(.+)'$/.exec(message)?.[1];
    throw new InputError(`${message.replace(/\.$/, '')}. ${adviceFor(unknown)}`, { cause });
  }
}

function adviceFor(unknown: string | undefined): string {
  if (unknown === 'cors' || unknown === 'body-limit')
    return 'To set that, export defineApp(() => ({ router, http: { cors, bodyLimit } }))';
  const nearest = unknown && nearestName(unknown, Object.keys(OPTIONS));
  return nearest ? `Did you mean --${nearest}?` : 'See --help';
}
