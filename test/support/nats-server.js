// Real NATS servers for tests and benchmarks: on free loopback ports, with a temporary store.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findOldNats, TOOLS } from '../../scripts/tools.js';

const HOST = '127.0.0.1';
const ANY_PORT = -1;

/** The milliseconds that a cluster has to form: enough for several elections. */
const FORMING_TIME = 60_000;

const leftovers = new Set();
process.on('exit', () => {
  for (const remove of leftovers) remove();
});

function launch(program, file) {
  if (!program) throw new Error('nats-server is missing. Run: node scripts/ensure-tools.js');
  const child = spawn(program, ['-c', file], { stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'close');
  let log = '';
  child.stderr.setEncoding('utf8').on('data', (text) => {
    log += text;
  });
  const logged = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => pattern.test(log) && resolve(pattern.exec(log));
      child.stderr.on('data', look);
      look();
      exited.then(() => reject(new Error(`nats-server exited:\n${log}`)), reject);
    });
  return { child, exited, logged, log: () => log };
}

/**
 * Starts a server with JetStream. `settings` are fields of its configuration file. `kill()` ends
 * it and keeps the store, `start()` brings it back on the same port, and `stop()` removes it.
 * `start(changes)` takes other settings, as `reload(changes)` does while it runs. With `old`, it is
 * the oldest at hand.
 */
export async function startNats({ jetstream = true, old = false, ...settings } = {}) {
  const program = (old && findOldNats()) || TOOLS.nats.find();
  const folder = mkdtempSync(join(tmpdir(), 'one-track-nats-'));
  const file = join(folder, 'server.conf');
  let port = ANY_PORT;
  let running;

  function configure(changes) {
    const store = jetstream && { ...jetstream, store_dir: folder };
    const config = { ...settings, host: HOST, port, jetstream: store, ...changes };
    writeFileSync(file, JSON.stringify(config, null, 2));
  }

  async function start(changes) {
    configure(changes);
    running = launch(program, file);
    port = Number((await running.logged(/client connections on [\d.]+:(\d+)\s/))[1]);
    await running.logged(/Server is ready/);
  }

  async function kill(signal = 'SIGKILL') {
    running.child.kill(signal);
    await running.exited;
  }

  function remove() {
    running?.child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    leftovers.delete(remove);
  }

  leftovers.add(remove);
  await start();
  return {
    name: settings.server_name,
    version: (await running.logged(/Version: +(\S+)\s/))[1],
    url: `nats://${HOST}:${port}`,
    logged: (pattern) => running.logged(pattern),
    log: () => running.log(),
    isRunning: () => running.child.stderr.readable,
    pid: () => running.child.pid,
    signal: (name) => running.child.kill(name),
    reload(changes) {
      configure(changes);
      running.child.kill('SIGHUP');
      return running.logged(/Reloaded server configuration/);
    },
    start,
    kill,
    stop: () => kill().then(remove),
  };
}

/** A cluster's members must know each other's ports before any of them runs. */
async function freePorts(count) {
  const holders = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(holders.map((holder) => once(holder, 'listening')));
  const ports = holders.map((holder) => holder.address().port);
  await Promise.all(holders.map((holder) => once(holder.close(), 'close')));
  return ports;
}

/** What a member knows of its cluster's `leader`, and as the leader of the other `replicas`. */
function viewOf(server) {
  const [, address] = /http monitor on (\S+)\s/.exec(server.log());
  return fetch(`http://${address}/jsz`, { signal: AbortSignal.timeout(FORMING_TIME) })
    .then((response) => response.json())
    .then(({ meta_cluster }) => meta_cluster)
    .catch(() => undefined);
}

/**
 * Resolves once all members follow one leader, and it knows them all. Their logs cannot tell: a
 * member that stood in the election and lost may follow the winner without logging a word.
 */
async function untilFormed(servers) {
  const deadline = performance.now() + FORMING_TIME;
  while (performance.now() < deadline && servers.every((server) => server.isRunning())) {
    const views = await Promise.all(servers.map(viewOf));
    const leading = views.find((view, index) => view?.leader === servers[index].name);
    const followers = leading?.replicas?.filter(({ current }) => current) ?? [];
    const isAgreed = views.every((view) => view?.leader === leading?.leader);
    if (isAgreed && followers.length === servers.length - 1) return;
    await sleep(50);
  }
  throw new Error(`The cluster did not form:\n${servers.map((server) => server.log()).join('\n')}`);
}

/** Starts servers that form one cluster, and gives them once they have elected a leader. */
export async function startCluster(size, settings = {}, tries = 3) {
  const ports = await freePorts(size);
  const routes = ports.map((port) => `nats://${HOST}:${port}`);
  const starting = ports.map((port, index) =>
    startNats({
      ...settings,
      server_name: `n${index}`,
      http: `${HOST}:${ANY_PORT}`,
      cluster: { name: 'test', host: HOST, port, routes },
    }),
  );
  try {
    const servers = await Promise.all(starting);
    await untilFormed(servers);
    return servers;
  } catch (error) {
    await Promise.allSettled(starting.map(async (server) => (await server).stop()));
    // Another process can take a port between its release and the server's start.
    if (tries > 1 && /address already in use/.test(error.message))
      return startCluster(size, settings, tries - 1);
    throw error;
  }
}
