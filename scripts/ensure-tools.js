// The tests use real NATS and PostgreSQL servers and a real browser. This installs what is missing
// where it can, and otherwise stops with the command to run.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { downloadNats, natsOf, SUITES } from './debian-nats.js';
import { findProgram, TOOLS } from './tools.js';

const isRoot = process.getuid?.() === 0;

/** The commands to try in turn until a tool is installed on this system, and whether they need root. */
function installer(tool) {
  const fromApt = (tool.apt ?? [tool.package]).map((name) => ['install', '-y', name]);
  const managers = [
    ['apt-get', true, [['update'], ...fromApt]],
    ['dnf', true, [['install', '-y', tool.dnf ?? tool.package]]],
    ['apk', true, [['add', tool.package]]],
    ['brew', false, [['install', ...tool.brew]]],
  ];
  return managers.find(([manager]) => findProgram([manager]));
}

function ensure(tool) {
  if (tool.find()) return true;
  const [manager, needsRoot, steps = []] = installer(tool) ?? [];
  const sudo = needsRoot && !isRoot;
  if (manager) console.log(`Installing ${tool.package}, which the tests need`);
  for (const args of steps) {
    // -n: fail rather than wait for a password.
    const [command, ...rest] = [...(sudo ? ['sudo', '-n'] : []), manager, ...args];
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    spawnSync(command, rest, { stdio: ['ignore', 'ignore', 'inherit'], env });
    if (tool.find()) return true;
  }
  const command = manager && `${sudo ? 'sudo ' : ''}${manager} ${steps.at(-1).join(' ')}`;
  console.error(
    `The tests need ${tool.package}. Install it ${command ? `with: ${command}` : `from ${tool.site}`}\n` +
      `If it is installed but not on PATH, set ${tool.variable} to the program.`,
  );
  return false;
}

function ensureNats([age, suite]) {
  if (existsSync(natsOf(suite))) return;
  try {
    if (!findProgram(['apt-get'])) throw new Error('this system has no apt');
    console.log(`Downloading the ${age} nats-server, from Debian ${suite}`);
    downloadNats(suite);
  } catch ({ message }) {
    console.warn(`The tests use the local nats-server in place of the ${age} one: ${message}`);
  }
}

Object.entries(SUITES).forEach(ensureNats);
if (Object.values(TOOLS).map(ensure).includes(false)) process.exit(1);
