import { EXIT } from '../exit.js';
import type { Streams } from '../output/streams.js';

/** Prints the help for `program`. Unless it was asked for, that is wrong usage. */
export function showHelp(
  program: string,
  wasAsked: boolean | undefined,
  { stdout, stderr }: Streams,
  introduction = '',
): number {
  (wasAsked ? stdout : stderr).write(introduction + helpText(program));
  return wasAsked ? EXIT.ok : EXIT.usage;
}

const helpText = (program: string): string => `Usage
  ${program} [METHOD] PATH [options]
  ${program} --batch FILE [options]
  ${program} --routes [--json]

The method is GET, or POST with -d.

Options
  -H, --header 'NAME: VALUE'  Add a header; may be repeated
  -q, --query NAME=VALUE      Add a query field; may be repeated
  -d, --data JSON|@FILE|-     The body: as typed, from a file or from stdin.
                              It is JSON, unless -H gives another content-type
  -i, --include               Print the status and headers too
      --batch FILE|-          Make a call for each line of JSON, which has
                              { method, path, headers, body }, and print a
                              line of { status, body } for each
      --routes                List the routes; as JSON with --json
  -h, --help                  Print this help

Examples
  ${program} /users/7
  ${program} /users -q role=admin -H 'authorization: Bearer 123'
  ${program} /users -d '{"name":"Zoë"}'
  ${program} PUT /users/7/photo -H 'content-type: image/png' -d @me.png
  ${program} --batch calls.jsonl > answers.jsonl

Results go to stdout and failures to stderr. The exit code is 0, 1 for a
status of 400 and over, or 2 for wrong usage.
`;
