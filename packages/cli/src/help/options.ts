import type { Row } from './layout.js';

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

/** The options that do something other than one request. */
export const MODE_ROWS: readonly Row[] = [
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
