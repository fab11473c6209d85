import { type Command, commandsOf } from '../commands/names.js';
import type { Program } from '../execute.js';
import { EXIT, InputError } from '../exit.js';
import type { Streams } from '../output.js';
import { type Block, printPage, REQUEST_ROWS, type Row } from './layout.js';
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
  const app = await program?.load().catch((error) => {
    if (!(error instanceof InputError)) throw error;
    streams.complain(error.message);
  });
  const router = app?.options.router;
  const commands = router ? commandsOf(router).filter(({ route }) => !route.meta.hidden) : [];
  const hasCommands = !router || commands.length > 0;
  const name = router && program ? program.name : 'one-track app.js';
  const usage = [
    ...(hasCommands ? [`${name} COMMAND [--field VALUE ...] [options]`] : []),
    `${name} [METHOD] PATH [options]`,
    `${name} --serve | --work [NAME] | --mcp | --batch FILE`,
  ];
  const examples = [
    `${name} /users/7`,
    `${name} /users -q role=admin -H 'authorization: Bearer 123'`,
    `${name} /users -d '{"name":"Zoë"}'`,
    `${name} PUT /users/7/photo -H 'content-type: image/png' -d @me.png`,
    `${name} --batch requests.jsonl > responses.jsonl`,
  ];
  const commandAdvice = hasCommands ? "COMMAND --help lists a command's fields. " : '';
  const canWatch = !program || program.watch;
  const modes = MODE_ROWS.filter(([term]) => canWatch || !term.includes('--watch'));
  printPage(words ? streams.stdout : streams.stderr, [
    router ? '' : INTRODUCTION,
    { heading: 'Usage', lines: usage },
    ...(router ? listCommands(commands, words?.[0] === 'tag' ? words[1] : undefined) : []),
    `${commandAdvice}The method for a PATH is GET, or POST with -d.`,
    { heading: 'Options', rows: REQUEST_ROWS },
    { heading: 'Other ways to run', rows: modes },
    // Made-up paths would only distract from a list of real commands.
    { heading: 'Examples', lines: commands.length === 0 ? examples : [] },
    'Results go to stdout and errors to stderr. The exit code is 0, 1 for a status of 400 and over, or 2 for wrong usage.',
  ]);
  return words ? EXIT.ok : EXIT.usage;
}

/** Lists each command under its first tag, or only those of the tag that `--help tag NAME` asks for. */
function listCommands(commands: readonly Command[], wanted?: string): Block[] {
  // Those without a tag come first.
  const groups = new Map<string, Row[]>([['Commands', []]]);
  for (const { name, route } of commands) {
    const { tags, summary, description, deprecated } = route.meta;
    const [tag] = [tags].flat();
    const heading = typeof tag === 'string' && tag ? tag : 'Commands';
    const text = plainText(summary) || plainText(description) || `${route.method} ${route.path}`;
    const [line] = text.split(/\r?\n/, 1);
    if (!groups.has(heading)) groups.set(heading, []);
    groups.get(heading)?.push([name, `${line}${deprecated === true ? ' (deprecated)' : ''}`]);
  }
  const tables = Array.from(groups, ([heading, rows]) => ({ heading, rows, termShare: 0.6 }));
  const shown = tables.filter(({ heading, rows }) => rows[0] && heading === (wanted ?? heading));
  if (wanted !== undefined && shown.length === 0) {
    throw new InputError(`No command has the tag "${wanted}". --help lists the tags`);
  }
  if (commands.length <= MAX_LISTED || shown.length === 1) return shown;
  const counts = shown.map(({ heading, rows }): Row => [heading, String(rows.length)]);
  const advice = "--help tag NAME lists a tag's commands.";
  return [{ heading: 'Commands by tag', rows: counts, termShare: 0.6 }, advice];
}
