// node scripts/runtime.js node|bun|deno: prints the path of that runtime, for the tests that use it.
// Each is installed from npm on first use. As dependencies they would fail `npm ci` on other systems.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const { platform, arch } = process;
const isAppleSilicon = platform === 'darwin' && arch === 'arm64';

const RUNTIMES = {
  node: [`node-${isAppleSilicon ? 'bin-' : ''}${platform}-${arch}`, '24.23.0', 'bin/node'],
  bun: [`@oven/bun-${platform}-${arch.replace('arm64', 'aarch64')}`, '1.5.0', 'bin/bun'],
  deno: [`@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}`, '2.9.6', 'deno'],
};

const [runtime] = process.argv.slice(2);
if (!Object.hasOwn(RUNTIMES, runtime))
  throw new Error(`Give one of ${Object.keys(RUNTIMES).join(', ')}`);
const [name, version, file] = RUNTIMES[runtime];
const folder = fileURLToPath(
  new URL(`../node_modules/.cache/${runtime}-${version}`, import.meta.url),
);
const program = join(folder, 'node_modules', name, file);
if (!existsSync(program)) {
  mkdirSync(folder, { recursive: true });
  const flags = ['--prefix', folder, '--no-save', '--ignore-scripts', '--no-audit'];
  execFileSync('npm', ['install', ...flags, `${name}@${version}`], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}
console.log(program);
