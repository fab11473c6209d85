// What routes cost the type checker, in type instantiations, which do not depend on the machine.
// `npm run bench -- types REVISION` also measures the routes as statements at that git revision.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { printTable } from '../support/report.js';
import { chainedWithClient, LIBRARIES, statements } from './programs.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const COMPILERS = {
  'TypeScript 5': ['typescript5/bin/tsc'],
  // With several checkers, each would count the shared types again.
  'TypeScript 7': ['typescript/bin/tsc', '--singleThreaded'],
};
const FLAGS = '--noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node';

const scratch = mkdtempSync(join(tmpdir(), 'one-track-types-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));
symlinkSync(join(ROOT, 'node_modules'), join(scratch, 'node_modules'));

function tsc([script, ...own], args, cwd) {
  const command = [join(ROOT, 'node_modules', script), ...own, ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, {
    cwd,
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`It does not compile:\n${stdout.slice(0, 2000)}${stderr}`);
  return stdout;
}

function instantiations(compiler, program, cwd = scratch) {
  writeFileSync(join(cwd, 'app.mts'), program);
  const report = tsc(compiler, [...FLAGS.split(' '), '--extendedDiagnostics', 'app.mts'], cwd);
  return Number(/^Instantiations:\s+(\d+)/m.exec(report)[1]);
}

/** A folder in which `one-track` and `one-track-validate` are those of an earlier revision. */
function checkOut(revision) {
  const folder = join(scratch, 'earlier');
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  const paths = ['tsconfig.base.json', 'packages/core', 'packages/validate'];
  const input = execFileSync('git', ['archive', revision, ...paths], { cwd: ROOT, maxBuffer: 1e8 });
  execFileSync('tar', ['-x'], { cwd: folder, input });
  symlinkSync('../packages/core', join(folder, 'node_modules/one-track'));
  symlinkSync('../packages/validate', join(folder, 'node_modules/one-track-validate'));
  tsc(['typescript/bin/tsc'], ['-b', 'packages/validate'], folder);
  return folder;
}

const [revision] = process.argv.slice(2);
const earlier = revision && checkOut(revision);
const { 'one-track': ours, Hono: hono } = LIBRARIES;

for (const [title, compiler] of Object.entries(COMPILERS)) {
  const count = (program, cwd) => instantiations(compiler, program, cwd);
  const row = (program, own, peer, other) => [
    program,
    own.toLocaleString('en-US'),
    peer,
    other.toLocaleString('en-US'),
    (own / other).toFixed(2),
  ];
  const flat = count(statements(ours, 500));
  const rows = [row('500 routes as statements', flat, 'Hono', count(statements(hono, 500)))];
  if (earlier) {
    rows.push(
      row('500 routes as statements', flat, revision, count(statements(ours, 500), earlier)),
    );
  }
  for (const routes of [100, 500, 1000]) {
    const [own, other] = [ours, hono].map((library) => count(chainedWithClient(library, routes)));
    rows.push(row(`${routes} routes in chained routers, with a client`, own, 'Hono', other));
  }
  printTable(
    `Instantiations, ${title}`,
    ['program', 'one-track', 'against', 'theirs', 'ratio'],
    rows,
  );
}
