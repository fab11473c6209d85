import type { Answer } from 'one-track';
import { type Output, printable, type Streams, type Style } from './output.js';

/** Prints a response: a result to stdout, a failure to stderr. Rejects if its stream fails. */
export async function printResponse(
  response: Answer,
  include: boolean | undefined,
  streams: Streams,
  signal: AbortSignal,
): Promise<void> {
  const { status, payload } = response;
  const isFailure = status >= 400;
  const output = isFailure ? streams.stderr : streams.stdout;
  const isForPeople = isFailure || output.isTerminal;
  if (include) output.write(`${formatHead(response, output)}\n`);
  else if (payload === undefined && isForPeople) output.write(formatHead(response, output));
  else if (isFailure && output.isTerminal) output.write(formatStatus(status, output));
  if (payload === undefined) return;

  const json = jsonOf(response);
  if (json !== undefined) return output.write(formatJson(json, output));
  if (typeof payload === 'string' && !isForPeople) return output.write(payload);
  // Imported late, for a quick start.
  const chunks = (await import('one-track/internal')).chunksOf(payload, signal);
  if (isForPeople) {
    const advice = isFailure ? '' : '. Send it to a file or a pipe';
    if (!(await printText(chunks, output))) streams.complain(`Binary data is not shown${advice}`);
    return;
  }
  // A pipe gets the bytes unchanged, as fast as its reader takes them.
  for await (const chunk of chunks) {
    await output.write(chunk);
    if (output.failure) return;
  }
}

/** Prints bytes as harmless, whole lines. Stops and resolves to `false` if they turn out not to be text. */
async function printText(chunks: AsyncIterable<Uint8Array>, output: Output): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decode = (chunk?: Uint8Array): string | undefined => {
    try {
      return chunk?.includes(0) ? undefined : decoder.decode(chunk, { stream: Boolean(chunk) });
    } catch {
      return undefined;
    }
  };
  let held = '';
  let endsLine = true;
  try {
    for await (const chunk of chunks) {
      const text = decode(chunk);
      if (text === undefined) return false;
      if (text) endsLine = text.endsWith('\n');
      const pending = held + text;
      // Only the next chunk tells whether a last CR is half of a line end.
      held = pending.endsWith('\r') ? '\r' : '';
      await output.write(printable(pending.slice(0, pending.length - held.length)));
      if (output.failure) return true;
    }
    return decode() !== undefined;
  } finally {
    if (!endsLine) output.write('\n');
  }
}

/** The colour of a status code. */
export function statusStyle(status: number): Style {
  return status >= 400 ? 'red' : status >= 300 ? 'yellow' : 'green';
}

function formatStatus(status: number, output: Output): string {
  // Most runs print no status, and need not pay for loading node:http.
  const { STATUS_CODES } = process.getBuiltinModule('node:http');
  return `${output.paint(statusStyle(status), `${status} ${STATUS_CODES[status] ?? ''}`.trim())}\n`;
}

function formatHead({ status, headers }: Answer, output: Output): string {
  const lines = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value) => `${output.paint('cyan', name)}: ${printable(value)}\n`),
  );
  return formatStatus(status, output) + lines.join('');
}

/** The payload, if it is the JSON that core made of a value. */
export function jsonOf({ body, payload }: Answer): string | undefined {
  return typeof payload === 'string' && typeof body !== 'string' ? payload : undefined;
}

/** JSON unchanged for a pipe, or indented and coloured for a terminal. */
export function formatJson(json: string, output: Output): string {
  if (!output.isTerminal) return `${json}\n`;
  const lines = printable(JSON.stringify(JSON.parse(json), null, 2)).split('\n');
  return lines.map((line) => `${paintLine(line, output)}\n`).join('');
}

/** An indented line holds at most one key and one scalar. */
function paintLine(line: string, output: Output): string {
  const [, indent = '', key, value = '', comma = ''] =
    /^( *)(?:("[^"\\]*(?:\\.[^"\\]*)*"): )?(.*?)(,?)$/s.exec(line) ?? [];
  const style = value.startsWith('"') ? 'green' : /^[\w-]/.test(value) ? 'yellow' : undefined;
  const label = key ? `${output.paint('blue', key)}: ` : '';
  return indent + label + (style ? output.paint(style, value) : value) + comma;
}
