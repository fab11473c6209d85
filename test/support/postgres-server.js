// A real PostgreSQL for tests and benchmarks: a cluster of its own, in a temporary folder, on a
// free loopback port.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { TOOLS } from '../../scripts/tools.js';

const HOST = '127.0.0.1';

const leftovers = new Set();
process.on('exit', () => {
  for (const remove of leftovers) remove();
});

function programs() {
  const initdb = TOOLS.postgres.find();
  if (!initdb) throw new Error('PostgreSQL is missing. Run: node scripts/ensure-tools.js');
  return { initdb, postgres: join(dirname(realpathSync(initdb)), 'postgres') };
}

/** PostgreSQL does not run as root, so root uses the account that its package makes. */
function account() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  return { uid: id('-u'), gid: id('-g') };
}

async function freePort() {
  const holder = createServer().listen(0, HOST);
  await once(holder, 'listening');
  const { port } = holder.address();
  await once(holder.close(), 'close');
  return port;
}

/** Runs one statement on a connection of its own, and gives the rows. */
export async function sql(url, text, values) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

function launch(program, args, options) {
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'close');
  let log = '';
  const ready = new Promise((resolve, reject) => {
    child.stderr.setEncoding('utf8').on('data', (text) => {
      log += text;
      if (log.includes('ready to accept connections')) resolve();
    });
    exited.then(() => reject(new Error(`PostgreSQL exited:\n${log}`)), reject);
  });
  return { child, exited, ready, log: () => log };
}

/**
 * Starts a server. `settings` are those of postgresql.conf. `database()` gives the URL of a new,
 * empty database. `kill()` ends the server with no checkpoint, as a crash does, and keeps its data;
 * `kill('fast')` ends it in order. `start()` brings it back on the same port, and `stop()` removes it.
 */
export async function startPostgres(settings = {}) {
  const { initdb, postgres } = programs();
  const folder = mkdtempSync(join(tmpdir(), 'one-track-postgres-'));
  const data = join(folder, 'data');
  const password = randomUUID();
  const options = { ...account(), cwd: folder, env: { ...process.env, LC_ALL: 'C' } };
  const urlOf = (database) => `postgres://postgres:${password}@${HOST}:${port}/${database}`;
  let port;
  let running;
  let databases = 0;

  async function create() {
    const file = join(folder, 'password');
    writeFileSync(file, password);
    if (options.uid) chownSync(folder, options.uid, options.gid);
    const access = ['--username=postgres', '--auth=scram-sha-256', `--pwfile=${file}`];
    await promisify(execFile)(initdb, [data, '--encoding=UTF8', '--no-sync', ...access], options);
  }

  async function start() {
    // Without fsync, a commit still survives the end of the server, though not that of the machine.
    const all = { fsync: 'off', max_connections: 300, ...settings };
    Object.assign(all, { listen_addresses: HOST, port, unix_socket_directories: '' });
    const flags = Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
    running = launch(postgres, ['-D', data, ...flags], options);
    await running.ready;
  }

  async function startOnFreePort(tries) {
    port = await freePort();
    await start().catch((error) => {
      // Another process can take a port between its release and the server's start.
      if (tries > 1 && /already in use/.test(error.message)) return startOnFreePort(tries - 1);
      throw error;
    });
  }

  async function kill(mode = 'immediate') {
    running.child.kill({ immediate: 'SIGQUIT', fast: 'SIGINT' }[mode]);
    await running.exited;
  }

  function remove() {
    running?.child.kill('SIGQUIT');
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    leftovers.delete(remove);
  }

  leftovers.add(remove);
  await create();
  await startOnFreePort(3);
  return {
    url: urlOf('postgres'),
    port,
    password,
    log: () => running.log(),
    async database() {
      const name = `test_${++databases}`;
      await sql(urlOf('postgres'), `CREATE DATABASE ${name}`);
      return urlOf(name);
    },
    start,
    kill,
    restart: (mode) => kill(mode).then(start),
    stop: () => kill().then(remove),
  };
}
