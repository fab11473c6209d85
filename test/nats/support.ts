import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import RouteManager from 'one-track';
import { client, serve, work } from 'one-track-nats';
import { currentTest, onTestFinished } from '../support/concurrent.js';
import { startNats } from '../support/nats-server.js';

export { catchWarnings } from '../support/concurrent.js';
export * from '../support/waiting.js';

export const NAME = 'mail';
export const CALLS = 'one-track.mail.calls';
export const JOBS = { subject: 'one-track.mail.jobs', stream: 'one-track-mail-jobs' };
export const DEAD = { subject: 'one-track.mail.dead', stream: 'one-track-mail-dead' };

/** The arguments of `setUp` for a user of an account that has these JetStream limits. */
export const limitedAccount = (limits) => [
  { accounts: { APP: { jetstream: limits, users: [{ user: 'app', password: 'app' }] } } },
  { user: 'app', pass: 'app' },
];

/** A connection that lasts until the test ends. */
export async function connectTo(servers, options = {}) {
  const patient = { maxReconnectAttempts: -1, reconnectTimeWait: 100 };
  const nc = await connect({ servers, ...patient, ...options });
  onTestFinished(() => nc.close());
  return nc;
}

/** A server of the test's own, a connection, an empty router, and the service "mail" on them. */
export async function setUp(settings = {}, connectOptions = {}) {
  const server = await startNats(settings);
  onTestFinished(server.stop);
  const nc = await connectTo(server.url, connectOptions);
  const manager = await jetstreamManager(nc, { checkAPI: false });
  const router = new RouteManager();
  const errors = [];
  const announced = [];
  const common = { name: NAME, onError: (error) => errors.push(error) };
  const forWork = { ...common, backoff: 10, onDeadLetter: (letter) => announced.push(letter) };
  return {
    server,
    nc,
    manager,
    router,
    errors,
    announced,
    mail: client(nc, { name: NAME }),
    serve: (options = {}) => serve(router, nc, { ...common, ...options }),
    work: (options = {}) => work(router, nc, { ...forWork, ...options }),
    /** How many jobs are stored: waiting, running or between attempts. */
    queued: async () => (await manager.streams.info(JOBS.stream)).state.messages,
  };
}

/** Skips a test unless the server's version is in a range, as it may not be on a system without apt. */
export function needsVersion({ version }, { from = '0', before = '999' }) {
  const isBefore = (other) => version.localeCompare(other, 'en', { numeric: true }) < 0;
  currentTest().skip(isBefore(from) || !isBefore(before), `The nats-server here is ${version}`);
}

/** The settings of a current server and of an old one, for `describe.for`. */
export const AGES = [{ old: false }, { old: true }];
