// node scripts/runtime.js node|bun|deno: prints the path of that runtime, for the tests that use it.
// Each is installed on first use. As dependencies they would fail `npm ci` on other systems.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const { platform, arch } = process;
const folderFor = (name) =>
  fileURLToPath(new URL(`../node_modules/.cache/${name}`, import.meta.url));
// Only the path may go to stdout.
const run = (command, args) => execFileSync(command, args, { stdio: ['ignore', 'ignore', 2] });

/** Bun and Deno publish their own binaries on npm. */
function fromNpm(name, version, file) {
  const folder = folderFor(`${name.replace('/', '-')}-${version}`);
  const program = join(folder, 'node_modules', name, file);
  if (existsSync(program)) return program;
  mkdirSync(folder, { recursive: true });
  const flags = ['--prefix', folder, '--no-save', '--ignore-scripts', '--no-audit'];
  run('npm', ['install', ...flags, `${name}@${version}`]);
  return program;
}

/** Node does not, so it comes from conda-forge unless `NODE_24` names a program. */
function node24() {
  if (process.env.NODE_24) return process.env.NODE_24;
  const folder = folderFor('node-24');
  const program = join(folder, 'bin/node');
  if (existsSync(program)) return program;
  try {
    run('micromamba', ['create', '-y', '-q', '-p', folder, '-c', 'conda-forge', 'nodejs=24']);
  } catch (cause) {
    throw new Error('Node 24 is needed. Install micromamba, or set NODE_24 to its path.', {
      cause,
    });
  }
  return program;
}

const RUNTIMES = {
  node: node24,
  bun: () =>
    fromNpm(`@oven/bun-${platform}-${arch.replace('arm64', 'aarch64')}`, '1.5.0', 'bin/bun'),
  deno: () =>
    fromNpm(`@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}`, '2.9.6', 'deno'),
};

const [runtime] = process.argv.slice(2);
if (!Object.hasOwn(RUNTIMES, runtime))
  throw new Error(`Give one of ${Object.keys(RUNTIMES).join(', ')}`);
console.log(RUNTIMES[runtime]());
