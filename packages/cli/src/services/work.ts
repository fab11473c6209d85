import type { ConnectionOptions } from '@nats-io/transport-node';
import type { AppOptions, Context } from 'one-track';
import { RequestContext } from 'one-track/internal';
import { NO_NAME, type Options } from '../arguments.js';
import { EXIT, InputError } from '../exit.js';
import { explainMissing } from '../project.js';
import type { RunningApp } from '../running-app.js';
import { runServices, type Service } from './service.js';

/** Starts to run the jobs and schedules of the app's own queue. */
export function startWorker(app: RunningApp): Promise<Service> {
  const { router, jobs } = app.options;
  if (!jobs) {
    throw new TypeError('--work needs an app with jobs: { queue }, or the name of a NATS service');
  }
  const { queue, onError = reporterOf(app.options), ...options } = jobs;
  return queue.work(router, { ...options, onError });
}

/** Runs the app's own jobs and schedules or, with a name, the calls and jobs of that NATS service. */
export async function work(app: RunningApp, { work: name, nats: url }: Options): Promise<number> {
  if (name === NO_NAME) return runServices(app, [() => startWorker(app)], () => 'Taking jobs');
  const missing = explainMissing('--work', 'one-track-nats', '@nats-io/transport-node');
  const nats = await import('one-track-nats').catch(missing);
  const { connect } = await import('@nats-io/transport-node').catch(missing);
  const options = connectionOptions(url ?? (process.env.NATS_URL || 'nats://127.0.0.1:4222'));
  const servers = options.servers.join(', ');
  const connection = await connect(options).catch((error) => {
    const advice = /refused/i.test(error.message) ? '. Start a server with: nats-server -js' : '';
    app.streams.complain(`Cannot connect to NATS at ${servers}: ${error.message}${advice}`);
  });
  if (!connection) return EXIT.failed;

  const service = { name: name as string, onError: reporterOf(app.options) };
  // Jobs first: without JetStream the worker fails before it has taken any call.
  const starters = [nats.work, nats.serve].map(
    (start) => () => start(app.options.router, connection, service),
  );
  const greeting = `Taking calls and jobs for "${name}" from ${servers}`;
  try {
    return await runServices(app, starters, () => greeting, `--work ${name}: `);
  } finally {
    const reason = connection.isClosed() && (await connection.closed());
    if (reason) app.streams.complain(`--work ${name}: ${reason.message}`);
    await connection.close();
  }
}

/** The app's `onError` may rely on a `ctx`, which a worker's own errors do not have. */
function reporterOf({
  onError,
}: AppOptions): ((error: unknown, ctx?: Context) => unknown) | undefined {
  if (!onError) return undefined;
  return (error, ctx) => onError(error, ctx ?? new RequestContext('', ''));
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
