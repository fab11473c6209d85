import type { ConnectionOptions } from '@nats-io/transport-node';
import type { AnyRouteManager } from 'one-track';
import type { Service } from 'one-track-nats';
import type { WorkInvocation } from '../arguments/invocation.js';
import { EXIT, InputError } from '../exit.js';
import { STOP_TIMEOUT_MS } from '../limits.js';
import { requirePackages } from '../optional.js';
import type { Streams } from '../output/streams.js';
import { stopOnSignal, stoppingLine } from './stop.js';

/** Takes NATS calls and jobs for a service until a signal stops it or the connection is lost. */
export async function work(
  router: AnyRouteManager,
  { name, url }: WorkInvocation,
  { stdout, complain }: Streams,
): Promise<number> {
  requirePackages('--work', 'one-track-nats', '@nats-io/transport-node');
  const nats = await import('one-track-nats');
  const { connect } = await import('@nats-io/transport-node');
  const options = connectionOptions(url);
  const servers = options.servers.join(', ');
  const connection = await connect(options).catch((error) => {
    const advice = /refused/i.test(error.message) ? '. Start a server with: nats-server -js' : '';
    complain(`Cannot connect to NATS at ${servers}: ${error.message}${advice}`);
  });
  if (!connection) return EXIT.failed;

  const services: Service[] = [];
  const stop = (): Promise<unknown> =>
    Promise.all(services.map((service) => service.stop({ timeout: STOP_TIMEOUT_MS })));
  try {
    // Jobs first: without JetStream the worker fails before it has taken any call.
    services.push(await nats.work(router, connection, { name }));
    services.push(await nats.serve(router, connection, { name }));
    let isStopping = false;
    const stopped = stopOnSignal(Promise.all(services.map(({ closed }) => closed)), (signal) => {
      isStopping = true;
      stdout.write(stoppingLine(signal));
      return stop();
    });
    stdout.write(`Taking calls and jobs for "${name}" from ${servers}\n`);
    await stopped;
    if (!isStopping) throw (await connection.closed()) ?? new Error('The connection was closed');
    stdout.write('Stopped\n');
    return EXIT.ok;
  } catch (error) {
    complain(`--work ${name}: ${(error as Error).message}`);
    // The package throws a TypeError for an invalid name.
    return error instanceof TypeError ? EXIT.usage : EXIT.failed;
  } finally {
    await connection.close();
  }
}

/** The client ignores credentials in a URL, so they become options. That also keeps them out of logs. */
function connectionOptions(urls: string): ConnectionOptions & { servers: string[] } {
  try {
    const parsed = urls
      .split(',')
      .map((url) => new URL(url.includes('://') ? url.trim() : `nats://${url.trim()}`));
    // Without a host, the client would fall back to its default server.
    if (parsed.some(({ hostname }) => !hostname)) throw new TypeError('The host is missing');
    const [{ username, password, protocol }] = parsed as [URL];
    const [user, pass] = [username, password].map(decodeURIComponent);
    return {
      servers: parsed.map((url) => `${url.protocol}//${url.host}`),
      maxReconnectAttempts: -1,
      ...(protocol === 'tls:' && { tls: {} }),
      ...(user && (pass ? { user, pass } : { token: user })),
    };
  } catch (cause) {
    throw new InputError('--nats and NATS_URL take a URL such as nats://127.0.0.1:4222', { cause });
  }
}
