import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import RouteManager from 'one-track';
import { client, serve, work } from 'one-track-nats';
import { expect, onTestFinished, vi } from 'vitest';
import { startNats } from '../support/nats-server.js';

export const NAME = 'mail';
export const CALLS = 'one-track.mail.calls';
export const JOBS = { subject: 'one-track.mail.jobs', stream: 'one-track-mail-jobs' };
export const DEAD = { subject: 'one-track.mail.dead', stream: 'one-track-mail-dead' };

/** `expect.poll`, with patience for a loaded machine. */
export const eventually = (read, timeout = 20_000) => expect.poll(read, { timeout, interval: 20 });

/** What a promise rejects with. */
export const failureOf = (promise) =>
  promise.then(
    (value) => expect.unreachable(`Resolved with ${JSON.stringify(value)}`),
    (error) => error,
  );

/** A promise with its `open`, for holding a handler back. It opens when the test ends. */
export function gate() {
  let open: (value?: unknown) => void;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  onTestFinished(() => open());
  return { open, opened };
}

/** Runs `make` so many times at once. */
export const times = (count, make) =>
  Promise.all(Array.from({ length: count }, (_, index) => make(index)));

/** Silences process warnings until the test ends, and returns a function that lists them. */
export function catchWarnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([text]) => text);
}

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

/** `setUp` on a server before 2.10.5, which loses messages at a limit. It skips the test if there is none. */
export async function setUpOld({ skip }, settings = {}, connectOptions = {}) {
  const setting = await setUp({ ...settings, old: true }, connectOptions);
  const { version } = setting.server;
  const isOld = version.localeCompare('2.10.5', 'en', { numeric: true }) < 0;
  skip(!isOld, `The oldest nats-server here is ${version}`);
  return setting;
}

/** The dead letters, once there are so many. */
export async function lettersOf(mail, count = 1) {
  await eventually(() => mail.deadLetters()).toHaveLength(count);
  return mail.deadLetters();
}
