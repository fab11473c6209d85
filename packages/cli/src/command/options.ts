import { parseArgs } from 'node:util';
import { InputError } from '../exit.js';

/** The options of a command line. Those that may stand only once are lists too, to tell a repeat. */
export interface Options {
  header?: string[];
  query?: string[];
  data?: string[];
  batch?: string[];
  include?: boolean;
  routes?: boolean;
  json?: boolean;
  help?: boolean;
}

const OPTIONS = {
  header: { type: 'string', short: 'H', multiple: true },
  query: { type: 'string', short: 'q', multiple: true },
  data: { type: 'string', short: 'd', multiple: true },
  batch: { type: 'string', multiple: true },
  include: { type: 'boolean', short: 'i' },
  routes: { type: 'boolean' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

/** Parts a command line into its options and its other words. */
export function parseArguments(argv: readonly string[]): {
  values: Options;
  positionals: string[];
} {
  try {
    return parseArgs({ args: [...argv], options: OPTIONS, allowPositionals: true });
  } catch (cause) {
    // Node's advice on `--` is of no use here, where no word begins with a dash.
    const message = (cause as Error).message.replace(/\. To specify a positional.*/s, '');
    throw new InputError(`${message.replace(/\.$/, '')}. See --help`, { cause });
  }
}
