import type { Answer } from 'one-track';
import { formatJson, jsonOf } from './json.js';
import type { Output, Style } from './output.js';
import { printable } from './printable.js';
import type { Streams } from './streams.js';

/** Prints a response: a result to stdout, a failure to stderr. Rejects if its stream fails. */
export async function printResponse(
  response: Answer,
  include: boolean,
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
  const { printBytes, printText } = await import('./payload.js');
  if (!isForPeople) return printBytes(payload, output, signal);
  if (await printText(payload, output, signal)) return;
  streams.complain(
    isFailure
      ? 'Binary data is not shown'
      : 'Binary data is not shown. Send it to a file or a pipe',
  );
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
