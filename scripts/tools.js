import { accessSync, constants, existsSync, readdirSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { natsOf, SUITES } from './debian-nats.js';

// Debian puts nats-server in /usr/sbin, which is not on an ordinary user's PATH.
const FOLDERS = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];

function isProgram(file) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The full path of the first of these programs that is installed. */
export function findProgram(names) {
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return names
    .flatMap((name) => FOLDERS.map((folder) => resolve(folder, name + suffix)))
    .find(isProgram);
}

/** Debian and Alpine keep PostgreSQL's programs off PATH, in a folder for each version. Newest first. */
function postgresPrograms(name) {
  const within = (parent, pattern) =>
    (existsSync(parent) ? readdirSync(parent) : [])
      .filter((entry) => pattern.test(entry))
      .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
      .map((entry) => resolve(parent, entry));
  return [
    ...within('/usr/lib/postgresql', /^\d+$/).map((folder) => resolve(folder, 'bin', name)),
    ...within('/usr/libexec', /^postgresql\d+$/).map((folder) => resolve(folder, name)),
  ];
}

/** `names` is a function, because an install can add a folder to search. */
function tool(variable, names, details) {
  const chosen = process.env[variable];
  return {
    variable,
    ...details,
    find: () => (chosen && isProgram(chosen) ? chosen : findProgram(names())),
  };
}

/** The programs that tests and benchmarks start. `find()` gives a full path, or `undefined`. */
export const TOOLS = {
  nats: tool('NATS_SERVER', () => [natsOf(SUITES.current), 'nats-server'], {
    package: 'nats-server',
    brew: ['nats-server'],
    site: 'https://nats.io/download/',
  }),
  postgres: tool('INITDB', () => ['initdb', ...postgresPrograms('initdb')], {
    package: 'postgresql',
    dnf: 'postgresql-server',
    brew: ['postgresql'],
    site: 'https://www.postgresql.org/download/',
  }),
  chromium: tool(
    'CHROMIUM',
    () => [
      // It has no windows or toolbars to draw, and runs the browser tests in about half the time.
      'chromium-headless-shell',
      'chromium',
      'chromium-browser',
      'google-chrome',
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    ],
    {
      package: 'chromium',
      apt: ['chromium-headless-shell', 'chromium'],
      brew: ['--cask', 'google-chrome'],
      site: 'https://www.chromium.org/getting-involved/download-chromium/',
    },
  ),
};

/** The server for the tests about old versions. Without Debian's, it is the system's, of any age. */
export const findOldNats = () => findProgram([natsOf(SUITES.old), 'nats-server']);
