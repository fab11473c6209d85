import { type Command, commandsOf } from '../commands/names.js';
import type { Program } from '../execute.js';
import { EXIT, InputError } from '../exit.js';
import type { Streams } from '../output.js';
import { HelpPage, REQUEST_ROWS, type Row } from './layout.js';
import { plainText } from './plain-text.js';

const INTRODUCTION =
  'Runs the routes of a JavaScript or TypeScript module, here app.js, whose default export is a ' +
  'router or an app. "one-track --version" prints the version.';

/** The options that do something other than one request. */
const MODE_ROWS: readonly Row[] = [
  ['--serve', "Serve the routes over HTTP, and run the app's jobs"],
  ['  --port N', 'The port (default: $PORT, or 3000)'],
  ['  --host HOST', 'The interface (default: 127.0.0.1)'],
  ['  --no-work', 'Run no jobs'],
  ['  --watch', 'Restart when an imported file changes'],
  ['--work', "Run only the app's jobs and schedules"],
  ['--work NAME', 'Take NATS calls and jobs for the service NAME'],
  ['  --nats URL', 'The server (default: $NATS_URL, or nats://127.0.0.1:4222)'],
  ['--mcp', 'Serve the MCP tools on stdin and stdout'],
  [
    '--batch FILE|-',
    'Make a request for each line of JSON, which has { method, path, headers, body }, and print a line of { status, body } for each',
  ],
  ['--routes [--json]', 'List the routes'],
  ['--openapi', 'Print the OpenAPI document'],
];

/** With more commands than this, the help lists their tags. */
const MAX_LISTED = 100;

/**
 * Prints the general help for the `words` beside `--help` or, for an empty command line, as an error.
 * The binary has no program until a module is named.
 */
export async function showHelp(
  program: Program | undefined,
  streams: Streams,
  words?: readonly string[],
): Promise<number> {
  const output = words ? streams.stdout : streams.stderr;
  const app = await program?.load().catch((error) => {
    if (!(error instanceof InputError)) throw error;
    streams.complain(error.message);
  });
  const router = app?.options.router;
  const commands = router ? commandsOf(router).filter(({ route }) => !route.meta.hidden) : [];
  const hasCommands = !router || commands.length > 0;
  const name = router && program ? program.name : 'one-track app.js';
  const page = new HelpPage(output)
    .paragraph(router ? '' : INTRODUCTION)
    .lines('Usage', [
      ...(hasCommands ? [`${name} COMMAND [--field VALUE ...] [options]`] : []),
      `${name} [METHOD] PATH [options]`,
      `${name} --serve | --work [NAME] | --mcp | --batch FILE`,
    ]);
  if (router) listCommands(page, commands, words?.[0] === 'tag' ? words[1] : undefined);
  const commandAdvice = hasCommands ? "COMMAND --help lists a command's fields. " : '';
  const modes = MODE_ROWS.filter(
    ([term]) => !program || program.watch || !term.includes('--watch'),
  );
  page
    .paragraph(`${commandAdvice}The method for a PATH is GET, or POST with -d.`)
    .table('Options', REQUEST_ROWS)
    .table('Other ways to run', modes);
  // Made-up paths would only distract from a list of real commands.
  if (commands.length === 0) page.lines('Examples', examplesFor(name));
  page.paragraph(
    'Results go to stdout and errors to stderr. The exit code is 0, 1 for a status of 400 and over, or 2 for wrong usage.',
  );
  output.write(page.toString());
  return words ? EXIT.ok : EXIT.usage;
}

function examplesFor(program: string): string[] {
  return [
    `${program} /users/7`,
    `${program} /users -q role=admin -H 'authorization: Bearer 123'`,
    `${program} /users -d '{"name":"Zoë"}'`,
    `${program} PUT /users/7/photo -H 'content-type: image/png' -d @me.png`,
    `${program} --batch requests.jsonl > responses.jsonl`,
  ];
}

/** Adds the commands to a help page, or only those of the tag that `--help tag NAME` asks for. */
function listCommands(page: HelpPage, commands: readonly Command[], tag?: string): void {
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
