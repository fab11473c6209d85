// npm run bench -- startup [COMMIT [ROUNDS]]: one run of the `one-track` command, against release 1.1.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { interleave } from '../support/contenders.js';
import { printTable, ratio, summary } from '../support/report.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const APP = fileURLToPath(new URL('app.js', import.meta.url));
const RELEASE = process.argv[2] ?? 'b143071';
const ROUNDS = Number(process.argv[3] ?? 31);

/** Builds the release in a folder, with the same module of routes. */
function buildRelease(folder) {
  const paths = ['packages', 'tsconfig.base.json', 'package.json'];
  const input = execFileSync('git', ['archive', RELEASE, ...paths], { cwd: ROOT, maxBuffer: 1e8 });
  execFileSync('tar', ['-x'], { cwd: folder, input });
  const modules = join(folder, 'node_modules');
  mkdirSync(modules);
  for (const name of readdirSync(join(folder, 'packages'))) {
    const packageName = name === 'core' ? 'one-track' : `one-track-${name}`;
    symlinkSync(join(folder, 'packages', name), join(modules, packageName));
  }
  for (const name of readdirSync(join(ROOT, 'node_modules'))) {
    if (!name.startsWith('one-track'))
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
  const rows = [];
  for (const args of [['/users/7'], ['user', '--id', '7']]) {
    const samples = await interleave(
      { ours: runner(ROOT, APP, ...args), theirs: runner(folder, join(folder, 'app.js'), ...args) },
      { rounds: ROUNDS, warmUp: 2 },
    );
    const cells = (field) => {
      const [ours, theirs] = ['ours', 'theirs'].map((key) =>
        samples[key].map((sample) => sample[field]),
      );
      return [summary(ours), ratio(ours, theirs)];
    };
    rows.push([args.join(' '), ...cells('cpu'), ...cells('wall')]);
  }
  printTable(
    'One run of `one-track app.js`, from the start of the process to its exit',
    ['arguments', 'CPU ms', `times ${RELEASE}`, 'wall ms', `times ${RELEASE}`],
    rows,
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
