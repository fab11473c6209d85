// A system has one nats-server, and its faults differ from those of other versions. So the tests
// use Debian's builds of a current and an old one, unpacked here and not installed.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ARCHIVE = 'http://deb.debian.org/debian';
const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

/** The Debian suites that have a current server, and 2.9.10. */
export const SUITES = { current: 'forky', old: 'bookworm' };

/** Where a suite's server is, once it has been downloaded. */
export const natsOf = (suite) =>
  fileURLToPath(new URL(`../node_modules/.cache/nats-server-${suite}`, import.meta.url));

/** Downloads a suite's server. apt checks its signature, and leaves the system's own lists alone. */
export function downloadNats(suite) {
  const cwd = mkdtempSync(join(tmpdir(), 'one-track-apt-'));
  const run = (command, ...args) => execFileSync(command, args, { cwd, stdio: 'pipe' });
  const settings = Object.entries({
    'Dir::Etc::SourceList': 'sources.list',
    'Dir::Etc::SourceParts': 'none',
    'Dir::State::Lists': 'lists',
    'Dir::Cache': 'cache',
  }).flatMap(([name, path]) => ['-o', `${name}=${join(cwd, path)}`]);
  try {
    for (const folder of ['lists/partial', 'cache/archives/partial', 'none']) {
      mkdirSync(join(cwd, folder), { recursive: true });
    }
    writeFileSync(
      join(cwd, 'sources.list'),
      `deb [signed-by=${KEYRING}] ${ARCHIVE} ${suite} main\n`,
    );
    run('apt-get', ...settings, 'update');
    run('apt-get', ...settings, 'download', `nats-server/${suite}`);
    const archive = readdirSync(cwd).find((name) => name.endsWith('.deb'));
    run('dpkg', '--extract', archive, 'root');
    const program = join(cwd, 'root/usr/sbin/nats-server');
    // It may need a newer C library than this system has.
    run(program, '--version');
    // The copy gets its name only when it is whole.
    const target = natsOf(suite);
    mkdirSync(dirname(target), { recursive: true });
    run('cp', program, `${target}.partial`);
    renameSync(`${target}.partial`, target);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
