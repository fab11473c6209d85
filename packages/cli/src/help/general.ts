import { commandsOf } from '../commands/names.js';
import { EXIT, InputError } from '../exit.js';
import type { Output } from '../output/output.js';
import type { Streams } from '../output/streams.js';
import type { Program } from '../program.js';
import { listCommands } from './command-list.js';
import { HelpPage } from './layout.js';
import { MODE_ROWS, REQUEST_ROWS } from './options.js';

const INTRODUCTION =
  'Runs the routes of a JavaScript or TypeScript module, here app.js, whose default export is a ' +
  'router or an app. "one-track --version" prints the version.';

/** Prints the general help, as `--help` asks. The binary has no program until a module is named. */
export async function showHelp(
  program: Program | undefined,
  streams: Streams,
  words: readonly string[] = [],
): Promise<number> {
  const tag = words[0] === 'tag' ? words[1] : undefined;
  streams.stdout.write(await generalHelp(program, streams.stdout, streams, tag));
  return EXIT.ok;
}

/** Prints the general help as an error, for an empty command line. */
export async function showUsage(program: Program | undefined, streams: Streams): Promise<number> {
  streams.stderr.write(await generalHelp(program, streams.stderr, streams));
  return EXIT.usage;
}

async function generalHelp(
  program: Program | undefined,
  output: Output,
  streams: Streams,
  tag?: string,
): Promise<string> {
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
  if (router) listCommands(page, commands, tag);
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
  return page
    .paragraph(
      'Results go to stdout and errors to stderr. The exit code is 0, 1 for a status of 400 and over, or 2 for wrong usage.',
    )
    .toString();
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
