import { type Output, printable, printableLine } from '../output.js';

/** A term, such as a flag or a command, and its explanation. */
export type Row = readonly [term: string, explanation: string];

/** The options of a request, whether it is made by path or as a command. */
export const REQUEST_ROWS: readonly Row[] = [
  ["-H, --header 'NAME: VALUE'", 'Add a header; may be repeated'],
  ['-q, --query NAME=VALUE', 'Add a query field; may be repeated'],
  [
    '-d, --data JSON|@FILE|-',
    'The body: as typed, from a file or from stdin. It is JSON, unless -H gives another content-type',
  ],
  ['-i, --include', 'Print the status and headers too'],
  ['-h, --help', 'Print this help'],
];

const INDENT = '  ';
const GAP = 2;

/** Lays out a help page for the width of the terminal. */
export class HelpPage {
  readonly #blocks: string[] = [];
  readonly #output: Output;
  readonly #width: number;

  constructor(output: Output) {
    this.#output = output;
    this.#width = Math.min(100, Math.max(40, output.columns ?? 80));
  }

  /** Adds wrapped text. Line breaks in it are kept. */
  paragraph(text: string): this {
    const lines = printable(text.trim()).split(/\r?\n/);
    if (text.trim()) this.#blocks.push(lines.flatMap((line) => wrap(line, this.#width)).join('\n'));
    return this;
  }

  /** Adds a heading with lines that are not wrapped, so that they can be copied. */
  lines(heading: string, lines: readonly string[]): this {
    const title = this.#output.paint('bold', printableLine(heading));
    if (lines.length > 0) this.#blocks.push([title, ...lines].join(`\n${INDENT}`));
    return this;
  }

  /** Adds a heading with two columns. A term past `termShare` of the width gets a line to itself. */
  table(heading: string, rows: readonly Row[], termShare = 0.4): this {
    const widths = rows
      .map(([term, explanation]) => (explanation ? term.length : 0))
      .filter((width) => width <= this.#width * termShare);
    const column = Math.max(0, ...widths) + GAP;
    const margin = ' '.repeat(column);
    const lines = rows.flatMap(([rawTerm, explanation]) => {
      const term = printableLine(rawTerm);
      const painted = this.#output.paint('cyan', term);
      if (!explanation) return [painted];
      const wrapped = wrap(printableLine(explanation), this.#width - INDENT.length - column);
      const isInline = term.length + GAP <= column;
      const first = isInline ? painted + margin.slice(term.length) + wrapped.shift() : painted;
      return [first, ...wrapped.map((line) => margin + line)];
    });
    return this.lines(heading, lines);
  }

  toString(): string {
    return `${this.#blocks.join('\n\n')}\n`;
  }
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last === undefined || last.length + 1 + word.length > width) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines;
}
