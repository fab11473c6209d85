import { type Answer, type Call, type Context, respond } from 'one-track';
import { type Options, withQuery } from '../arguments.js';
import { attempt, EXIT } from '../exit.js';
import { formatJson, jsonOf, type Output, paintStatus, printable } from '../output.js';
import type { RunningApp } from '../running-app.js';

type OnError = (error: unknown, ctx: Context) => unknown;

const HINT_AFTER_MS = 1000;

/** A running request. Its signal is made on first use, which matters in a long batch. */
export type Running = Pick<AbortController, 'signal'>;

/** What the flags of a command add to its request. */
interface CommandInput {
  /** Combines them with the body that `-d` has given. */
  addTo(data: unknown): unknown;
  /** Gets the error behind a 4xx response, or else its body, and returns lines that name the flags at fault. */
  describeIssues(error: unknown): string[];
}

/** Runs a request, prints its response, and resolves to the exit code. Ctrl-C aborts `ctx.signal`. */
export async function runRequest(
  app: RunningApp,
  request: Call,
  { headers, querystring, data, include }: Options,
  command?: CommandInput,
): Promise<number> {
  const path = withQuery(request.path, querystring);
  const call = { ...request, path, headers: { ...request.headers, ...headers }, transport: 'cli' };
  if (data !== undefined) {
    // With -d, the other fields of a multipart form are given as JSON.
    const type = headers['content-type'] ?? 'application/json';
    const body = await (await import('../input.js')).readData(data, type);
    call.body = command ? command.addTo(body) : body;
    call.headers['content-type'] ??= type;
  }
  if (app.isInterrupted) return EXIT.interrupted;
  const { streams } = app;
  const { router } = app.options;
  app.activity = `${request.method} ${path}`;

  return cancellable(app, async (current) => {
    current.request = new AbortController();
    const { signal } = current.request;
    const onError = errorReporter(app, current.request);
    const response = await respond(router, { ...call, signal }, { onError });
    const { status, kind, body, cause } = response;
    if (signal.aborted && status >= 500) return EXIT.interrupted;
    const issues = (status >= 400 && status < 500 && command?.describeIssues(cause ?? body)) || [];
    try {
      // On a terminal, the issues say what the JSON would. A script may need the JSON itself.
      if (issues.length === 0 || include || !streams.stderr.isTerminal) {
        await printResponse(app, response, include, signal);
      }
    } catch (error) {
      if (!isAbort(error, signal)) streams.report(error, 'The answer broke off');
      return EXIT.failed;
    }
    if (status < 400) return EXIT.ok;
    for (const issue of issues) streams.complain(issue);
    if (kind === 'miss') {
      const { explainUnmatched } = await import('./unmatched.js');
      streams.stderr.write(explainUnmatched(router, request.method, path, streams.stderr));
    }
    return EXIT.failed;
  });
}

/**
 * Resolves to the exit code of `action`. Meanwhile Ctrl-C, and for an app SIGTERM too, aborts the
 * request that `action` has noted as the current one.
 */
export async function cancellable(
  app: RunningApp,
  action: (current: { request?: AbortController }) => Promise<number>,
): Promise<number> {
  const current: { request?: AbortController } = {};
  let timer: NodeJS.Timeout | undefined;
  // Node does not stay alive for a process signal, even if a route is waiting for the abort.
  function keepAlive(): void {
    const { getEventListeners } = process.getBuiltinModule('node:events');
    const signal = current.request?.signal;
    if (!signal || signal.aborted || getEventListeners(signal, 'abort').length === 0) return;
    timer = setTimeout(() => {}, 2 ** 30);
  }
  function cancel(name: NodeJS.Signals): unknown {
    // A batch that is waiting for input has nothing to finish.
    if (!current.request) return app.endBy(name).finally(release);
    clearTimeout(timer);
    const hint = 'The request is still running. Press Ctrl-C again to exit at once';
    timer = setTimeout(() => app.streams.complain(hint), HINT_AFTER_MS).unref();
    current.request.abort();
  }
  function release(): void {
    current.request = undefined;
    process.off('beforeExit', keepAlive);
    clearTimeout(timer);
  }

  process.prependListener('beforeExit', keepAlive);
  app.catchSignals(cancel, ['SIGINT']);
  const code = await action(current).finally(release);
  return app.isInterrupted ? EXIT.interrupted : code;
}

/** An `onError` that gives the error behind a 5xx to the app's own, or else writes it to stderr. */
export function errorReporter(app: RunningApp, running: Running, label?: string): OnError {
  const { options, streams } = app;
  return (error, ctx) => {
    if (isAbort(error, running.signal)) return;
    return options.onError ? options.onError(error, ctx) : streams.report(error, label);
  };
}

/** Whether an error is only the effect of Ctrl-C, and so not worth a stack trace. */
function isAbort(error: unknown, signal: AbortSignal): boolean {
  return signal.aborted && (error as Error | undefined)?.name === 'AbortError';
}

/** Prints a response: a result to stdout, a failure to stderr. Rejects if its stream fails. */
async function printResponse(
  { streams }: RunningApp,
  response: Answer,
  include: boolean | undefined,
  signal: AbortSignal,
): Promise<void> {
  const { status, payload } = response;
  const isFailure = status >= 400;
  const output = isFailure ? streams.stderr : streams.stdout;
  const isForPeople = isFailure || output.isTerminal;
  if (include) output.write(`${formatHead(response, output)}\n`);
  else if (payload === undefined && isForPeople) output.write(formatHead(response, output));
  else if (isFailure && output.isTerminal) output.write(formatHead({ status }, output));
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
  let held = '';
  let endsLine = true;
  try {
    for await (const chunk of chunks) {
      const text = attempt(() => decoder.decode(chunk, { stream: true }));
      if (text === undefined || chunk.includes(0)) return false;
      if (text) endsLine = text.endsWith('\n');
      const pending = held + text;
      // Only the next chunk tells whether a last CR is half of a line end.
      held = pending.endsWith('\r') ? '\r' : '';
      await output.write(printable(pending.slice(0, pending.length - held.length)));
      if (output.failure) return true;
    }
    return attempt(() => decoder.decode()) !== undefined;
  } finally {
    if (!endsLine) output.write('\n');
  }
}

/** The status line, and a line for each header. */
function formatHead(head: Pick<Answer, 'status'> & Partial<Answer>, output: Output): string {
  const { status, headers = {} } = head;
  // Most runs print no status, and need not pay for loading node:http.
  const reason = process.getBuiltinModule('node:http').STATUS_CODES[status] ?? '';
  const lines = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value) => `${output.paint('cyan', name)}: ${printable(value)}\n`),
  );
  return `${paintStatus(status, `${status} ${reason}`.trim(), output)}\n${lines.join('')}`;
}
