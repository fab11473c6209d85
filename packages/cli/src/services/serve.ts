import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { AnyRouteManager } from 'one-track';
import type { ServeInvocation } from '../arguments/invocation.js';
import { EXIT } from '../exit.js';
import { STOP_TIMEOUT_MS } from '../limits.js';
import { requirePackages } from '../optional.js';
import type { Output } from '../output/output.js';
import { printable } from '../output/printable.js';
import { statusStyle } from '../output/response.js';
import type { Streams } from '../output/streams.js';
import { GracefulServer } from './graceful-server.js';
import { stopOnSignal, stoppingLine } from './stop.js';

/** Serves the routes over HTTP until SIGINT or SIGTERM. */
export async function serve(
  router: AnyRouteManager,
  { port, host }: ServeInvocation,
  { stdout, complain }: Streams,
): Promise<number> {
  requirePackages('--serve', 'one-track-node');
  const routes = (await import('one-track-node')).toNode(router);
  const pages = (await import('./pages.js')).pagesFor(router);
  const graceful = new GracefulServer((req, res) => {
    logRequest(req, res, stdout);
    (pages?.has(req.url as string) ? pages.listener : routes)(req, res);
  });
  const { server } = graceful;
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const inUse = `Port ${port} is in use. Choose another with --port`;
    complain(code === 'EADDRINUSE' ? inUse : `Cannot listen on ${host}:${port}: ${message}`);
    return EXIT.failed;
  }

  let stopping: Promise<number> | undefined;
  const stopped = stopOnSignal(new Promise((resolve) => server.on('close', resolve)), (signal) => {
    stopping = graceful.stop(STOP_TIMEOUT_MS);
    stdout.write(stoppingLine(signal));
    return stopping;
  });
  // For example, running out of file descriptors. The server itself goes on.
  server.on('error', (error) => complain(error.message));
  const origin = `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
  const links = pages
    ? `Manual    ${origin}${pages.base}/manual\nExplorer  ${origin}${pages.base}/explorer\n`
    : '';
  stdout.write(`Serving   ${origin}\n${links}`);

  await stopped;
  const unfinished = await stopping;
  if (unfinished) {
    complain(`Requests that did not finish within ${STOP_TIMEOUT_MS / 1000} s: ${unfinished}`);
    return EXIT.failed;
  }
  stdout.write('Stopped\n');
  return EXIT.ok;
}

function logRequest({ method, url }: IncomingMessage, res: ServerResponse, output: Output): void {
  const started = performance.now();
  res.on('close', () => {
    const status = output.paint(statusStyle(res.statusCode), String(res.statusCode));
    const outcome = res.writableEnded ? status : `${res.headersSent ? `${status} ` : ''}closed`;
    const time = output.paint('dim', `${Math.round(performance.now() - started)} ms`);
    output.write(`${method} ${printable(url as string)} ${outcome} ${time}\n`);
  });
}
