import { type Call, type Context, respond } from 'one-track';
import type { RequestInvocation } from '../arguments/invocation.js';
import { type RequestOptions, withQuery } from '../arguments/request-options.js';
import { EXIT } from '../exit.js';
import { printResponse } from '../output/response.js';
import type { Streams } from '../output/streams.js';
import type { RunningApp } from '../running-app.js';
import { Cancellation, isAbort, type Running } from './cancellation.js';

/** Makes one request by method and path, and prints its response. */
export async function runRequest(
  app: RunningApp,
  invocation: RequestInvocation,
  streams: Streams,
): Promise<number> {
  const { method, data } = invocation;
  const path = withQuery(invocation.path, invocation.querystring);
  const headers = { ...invocation.headers };
  let body: unknown;
  if (data !== undefined) {
    headers['content-type'] ??= 'application/json';
    body = await (await import('../input/data.js')).readData(data, headers['content-type']);
  }
  return sendRequest(app, { method, path, headers, body }, invocation, streams);
}

/**
 * Runs a request, prints its response, and resolves to the exit code. Ctrl-C aborts `ctx.signal`.
 * `describeIssues` gets the error behind a 4xx response, or else its body, and returns lines that name the flags at fault.
 */
export async function sendRequest(
  app: RunningApp,
  request: Call,
  { include }: RequestOptions,
  streams: Streams,
  describeIssues?: (error: unknown) => string[],
): Promise<number> {
  const { router, onError: ownHandler } = app.options;
  if (app.isInterrupted) return EXIT.interrupted;
  const cancellation = new Cancellation(app, streams);
  app.activity = `${request.method} ${request.path}`;

  async function send({ signal }: Running): Promise<number> {
    const report = (error: unknown, subject?: string): void => {
      if (!isAbort(error, signal)) streams.report(error, subject);
    };
    const onError = (error: unknown, ctx: Context): unknown =>
      ownHandler && !isAbort(error, signal) ? ownHandler(error, ctx) : report(error);
    const response = await respond(router, { ...request, signal, transport: 'cli' }, { onError });
    const { status, kind, body, cause } = response;
    if (signal.aborted && status >= 500) return EXIT.interrupted;
    const issues = (status >= 400 && status < 500 && describeIssues?.(cause ?? body)) || [];
    try {
      // On a terminal, the issues say what the JSON would. A script may need the JSON itself.
      if (issues.length === 0 || include || !streams.stderr.isTerminal) {
        await printResponse(response, include, streams, signal);
      }
    } catch (error) {
      report(error, 'The answer broke off');
      return EXIT.failed;
    }
    if (status < 400) return EXIT.ok;
    for (const issue of issues) streams.complain(issue);
    if (kind === 'miss') {
      const { explainUnmatched } = await import('./unmatched.js');
      streams.stderr.write(explainUnmatched(router, request.method, request.path, streams.stderr));
    }
    return EXIT.failed;
  }

  const code = await cancellation.run(send).finally(() => cancellation.release());
  return app.isInterrupted ? EXIT.interrupted : code;
}
