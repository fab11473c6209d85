import { REQUEST_OPTIONS, tokenise } from './options.js';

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
