// npm run bench -- startup [COMMIT]: one run of the `one-track` command, against an earlier release.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { interleave } from '../support/contenders.js';
import { printTable, ratio, summary } from '../support/report.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const APP = fileURLToPath(new URL('app.js', import.meta.url));
const RELEASE = process.argv[2] ?? 'f94f49e';

/** Builds the release's core and command line in a folder, with the same module of routes. */
function buildRelease(folder) {
  const paths = ['packages/core', 'packages/cli', 'tsconfig.base.json', 'package.json'];
  const input = execFileSync('git', ['archive', RELEASE, ...paths], { cwd: ROOT, maxBuffer: 1e8 });
  execFileSync('tar', ['-x'], { cwd: folder, input });
  const modules = join(folder, 'node_modules');
  mkdirSync(modules);
  symlinkSync(join(folder, 'packages/core'), join(modules, 'one-track'));
  for (const name of ['path-to-regexp', '@types']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(modules, name));
  }
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  execFileSync(tsc, ['-b', 'packages/cli'], { cwd: folder, stdio: 'inherit' });
  copyFileSync(APP, join(folder, 'app.js'));
}

const runner =
  (root, app, ...args) =>
  () => {
    const binary = join(root, 'packages/cli/bin/one-track.js');
    const started = performance.now();
    const { stdout, stderr } = spawnSync(process.execPath, [binary, app, ...args], {
      encoding: 'utf8',
    });
    assert.equal(stdout, '{"id":"7"}\n', stderr);
    return { wall: performance.now() - started, cpu: Number(stderr) };
  };

const folder = mkdtempSync(join(tmpdir(), 'one-track-release-'));
try {
  buildRelease(folder);
  const before = `/users/7 on ${RELEASE}`;
  const samples = await interleave(
    {
      [before]: runner(folder, join(folder, 'app.js'), '/users/7'),
      '/users/7': runner(ROOT, APP, '/users/7'),
      'user --id 7': runner(ROOT, APP, 'user', '--id', '7'),
    },
    { rounds: 31, warmUp: 2 },
  );
  const cells = (name, field) => {
    const [ours, theirs] = [name, before].map((key) => samples[key].map((sample) => sample[field]));
    return [summary(ours), ratio(ours, theirs)];
  };
  printTable(
    'One run of `one-track app.js`, from the start of the process to its exit',
    ['arguments', 'CPU ms', `times ${RELEASE}`, 'wall ms', `times ${RELEASE}`],
    Object.keys(samples).map((name) => [name, ...cells(name, 'cpu'), ...cells(name, 'wall')]),
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
