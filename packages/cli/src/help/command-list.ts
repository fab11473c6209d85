import type { Command } from '../commands/names.js';
import { InputError } from '../exit.js';
import type { HelpPage, Row } from './layout.js';
import { plainText } from './plain-text.js';

/** With more commands than this, the help lists their tags. */
const MAX_LISTED = 100;

/** Adds the commands to a help page, or only those of the tag that `--help tag NAME` asks for. */
export function listCommands(page: HelpPage, commands: readonly Command[], tag?: string): void {
  const groups = [...groupByTag(commands)].filter(([, rows]) => rows.length > 0);
  const shown = groups.filter(([name]) => tag === undefined || name === tag);
  if (tag !== undefined && shown.length === 0) {
    throw new InputError(`No command has the tag "${tag}". --help lists the tags`);
  }
  if (commands.length > MAX_LISTED && shown.length > 1) {
    const counts = shown.map(([name, rows]): Row => [name, String(rows.length)]);
    page.table('Commands by tag', counts, 0.6).paragraph("--help tag NAME lists a tag's commands.");
  } else {
    for (const [name, rows] of shown) page.table(name, rows, 0.6);
  }
}

/** A command is listed under its first tag. Those without a tag come first. */
function groupByTag(commands: readonly Command[]): Map<string, Row[]> {
  const groups = new Map<string, Row[]>([['Commands', []]]);
  for (const { name, route } of commands) {
    const { tags, summary, description, deprecated } = route.meta;
    const [tag] = [tags].flat();
    const heading = typeof tag === 'string' && tag ? tag : 'Commands';
    const text = plainText(summary) || plainText(description) || `${route.method} ${route.path}`;
    const [line] = text.split(/\r?\n/, 1);
    const rows = groups.get(heading) ?? [];
    rows.push([name, `${line}${deprecated === true ? ' (deprecated)' : ''}`]);
    groups.set(heading, rows);
  }
  return groups;
}
