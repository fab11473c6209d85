import type { Answer } from 'one-track';
import type { Output } from './output.js';
import { printable } from './printable.js';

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
