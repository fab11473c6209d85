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

/** A part of a help page. One that has no content is left out. */
export type Block = string | Listing | Table;

/** A heading with lines that are not wrapped, so that they can be copied. */
type Listing = { heading: string; lines: readonly string[] };

/** A heading with two columns. A term past `termShare` of the width gets a line to itself. */
type Table = { heading: string; rows: readonly Row[]; termShare?: number };

const INDENT = '  ';
const GAP = 2;

/** Prints a help page for the width of the terminal. A string is wrapped, and keeps its line breaks. */
export function printPage(output: Output, blocks: readonly Block[]): void {
  const width = Math.min(100, Math.max(40, output.stream.columns || 80));
  const texts = blocks.map((block) => {
    if (typeof block === 'string') {
      const lines = printable(block.trim()).split(/\r?\n/);
      return lines.flatMap((line) => wrap(line, width)).join('\n');
    }
    const lines = 'rows' in block ? tableLines(block, width, output) : block.lines;
    const title = output.paint('bold', printableLine(block.heading));
    return lines.length > 0 ? [title, ...lines].join(`\n${INDENT}`) : '';
  });
  output.write(`${texts.filter(Boolean).join('\n\n')}\n`);
}

function tableLines({ rows, termShare = 0.4 }: Table, width: number, output: Output): string[] {
  const lengths = rows.map(([term, explanation]) => (explanation ? term.length : 0));
  const column = Math.max(0, ...lengths.filter((length) => length <= width * termShare)) + GAP;
  const margin = ' '.repeat(column);
  return rows.flatMap(([rawTerm, explanation]) => {
    const term = printableLine(rawTerm);
    const painted = output.paint('cyan', term);
    if (!explanation) return [painted];
    const wrapped = wrap(printableLine(explanation), width - INDENT.length - column);
    const isInline = term.length + GAP <= column;
    const first = isInline ? painted + margin.slice(term.length) + wrapped.shift() : painted;
    return [first, ...wrapped.map((line) => margin + line)];
  });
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
