import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { startNats } from '../support/nats-server.js';
import { ROOT, run, scratchFolder } from '../support/processes.js';
import { PAGES, readPage, withAssertions } from './blocks.js';

const pages = PAGES.map((path) => [path, readPage(readFileSync(join(ROOT, path), 'utf8'))]).filter(
  ([, { files, programs, commands }]) => files.length + programs.length + commands.length > 0,
);

function prepareFolder(files) {
  const folder = scratchFolder();
  for (const name of ['node_modules', 'examples'])
    symlinkSync(join(ROOT, name), join(folder, name));
  for (const { name, content } of [
    { name: 'package.json', content: '{"type":"module"}' },
    ...files,
  ]) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** A page that mentions NATS_URL gets a server of its own. */
async function environmentFor(path) {
  if (!readFileSync(join(ROOT, path), 'utf8').includes('NATS_URL')) return {};
  const server = await startNats();
  onTestFinished(server.stop);
  return { NATS_URL: server.url };
}

async function typeCheck(cwd, names) {
  const flags =
    '--noEmit --strict --skipLibCheck --allowJs --target es2022 --module nodenext --types node';
  const { stdout, code } = await run(
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    [...flags.split(' '), ...names],
    { cwd },
  );
  expect({ stdout, code }).toEqual({ stdout: '', code: 0 });
}

async function runScript(cwd, { name, content }, env) {
  const { code } = transformSync(withAssertions(content), { loader: 'ts', target: 'es2022' });
  const file = join(cwd, `${name}.run.js`);
  writeFileSync(file, code);
  const result = await run(
    process.execPath,
    ['--import', join(ROOT, 'test/docs/loopback.js'), file],
    { cwd, env },
  );
  expect(result.code, `${name}\n${result.stderr}`).toBe(0);
}

async function runCommand(cwd, { command, output }, env) {
  const PATH = join(ROOT, 'node_modules/.bin') + delimiter + process.env.PATH;
  const { stdout } = await run('bash', ['-c', `{ ${command}\n} 2>&1`], {
    cwd,
    env: { ...env, PATH },
  });
  const parts = output.split('…').map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  expect(stdout.trimEnd(), command).toMatch(new RegExp(`^${parts.join('[^]*')}$`));
}

test.for(pages)(
  'the examples in %s work',
  { timeout: 120_000 },
  async ([path, { files, programs, commands }]) => {
    const cwd = prepareFolder([...files, ...programs]);
    const scripts = [...files.filter(({ name }) => /\.m?[jt]s$/.test(name)), ...programs];
    const typed = scripts.map(({ name }) => name).filter((name) => name.endsWith('ts'));
    const env = await environmentFor(path);
    if (typed.length > 0) await typeCheck(cwd, typed);
    for (const script of scripts) await runScript(cwd, script, env);
    for (const command of commands) await runCommand(cwd, command, env);
  },
);
