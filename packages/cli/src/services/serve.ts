import type { IncomingMessage, ServerResponse } from 'node:http';
import type { LogEntry } from 'one-track/internal';
import { type Options, readPort } from '../arguments.js';
import { type Output, paintStatus, printable, type Streams } from '../output.js';
import { explainMissing } from '../project.js';
import type { RunningApp } from '../running-app.js';
import { runServices, type Service } from './service.js';
import { startWorker } from './work.js';

type Log = (entry: LogEntry) => unknown;

/** How many of the requests that were cut off are named. */
const NAMED_REQUESTS = 5;

/** Serves the routes over HTTP, and runs the app's jobs, until SIGINT or SIGTERM. */
export async function serve(app: RunningApp, flags: Options): Promise<number> {
  const { streams } = app;
  const { listenBehind } = await import('one-track-node/internal').catch(
    explainMissing('--serve', 'one-track-node'),
  );
  const { router, jobs, http = {} } = app.options;
  const { docs = {}, log = lineWriter(streams.stdout), ...options } = http;
  const port =
    flags.port ??
    http.port ??
    readPort(process.env.PORT || '3000', 'The environment variable PORT');
  const host = flags.host || http.host || '127.0.0.1';
  const onError = http.onError ?? app.options.onError;
  const pages = docs ? (await import('./pages.js')).pagesFor(router, docs) : undefined;
  function front(req: IncomingMessage, res: ServerResponse): boolean {
    if (log) logRequest(res, log, streams);
    return pages?.take(req, res) ?? false;
  }

  const isWorking = jobs && !flags['no-work'];
  const lines: string[] = [];
  async function startServer(): Promise<Service> {
    const settings = { ...options, port, host, onError };
    const { url, server, stop } = await listenBehind(front, router, settings).catch((error) => {
      if (error instanceof TypeError) throw error;
      const inUse = `Port ${port} is in use. Choose another with --port`;
      throw new Error(
        error.code === 'EADDRINUSE' ? inUse : `Cannot listen on ${host}:${port}: ${error.message}`,
      );
    });
    // For example, running out of file descriptors. The server itself goes on.
    server.on('error', (error) => streams.complain(error.message));
    lines.push(`Serving   ${url}`);
    if (pages)
      lines.push(`Manual    ${url}${pages.base}/manual`, `Explorer  ${url}${pages.base}/explorer`);
    if (isWorking) lines.push('Taking jobs');
    return {
      async stop(limit) {
        const { unfinished } = await stop(limit);
        if (unfinished.length === 0) return;
        const names = unfinished.slice(0, NAMED_REQUESTS).join(', ');
        throw new Error(
          `Requests that did not finish within ${app.timeout / 1000} s: ${unfinished.length}, such as ${names}`,
        );
      },
    };
  }

  // The server goes first, so that no job begins if the port is in use.
  const starters = isWorking ? [startServer, () => startWorker(app)] : [startServer];
  return runServices(app, starters, () => lines.join('\n'));
}

function logRequest(res: ServerResponse, log: Log, streams: Streams): void {
  const { method = '', url = '' } = res.req;
  const started = performance.now();
  res.on('close', async () => {
    const status = res.headersSent ? res.statusCode : undefined;
    const duration = performance.now() - started;
    try {
      await log({ method, url, status, duration, aborted: !res.writableEnded });
    } catch (error) {
      streams.report(error, 'http.log');
    }
  });
}

function lineWriter(output: Output): Log {
  return ({ method, url, status, duration, aborted }) => {
    const outcome = [status && paintStatus(status, `${status}`, output), aborted && 'closed'];
    const time = output.paint('dim', `${Math.round(duration)} ms`);
    output.write(`${method} ${printable(url)} ${outcome.filter(Boolean).join(' ')} ${time}\n`);
  };
}
