// Installs as the README says, into empty folders outside the repository, and uses what arrives.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { readPage, withAssertions } from '../docs/blocks.js';
import { expect, onTestFinished, test } from '../support/concurrent.js';
import { startNats } from '../support/nats-server.js';
import { startPostgres } from '../support/postgres-server.js';
import { ONLINE, OPTIMIZE_LATE, ROOT, run, scratchFolder, start } from '../support/processes.js';
import { faultsOf } from './linters.js';
import { manifestOf, PACKAGES } from './manifests.js';

const SLOW = { timeout: 900_000 };
const README = readFileSync(join(ROOT, 'README.md'), 'utf8');
const OTHER_PACKAGES = [
  '@nats-io/transport-node',
  '@opentelemetry/api',
  '@opentelemetry/sdk-trace-node',
  '@types/koa',
  '@types/node',
  '@types/pg',
  'koa',
  'pg',
  'pg-boss',
];

// Under `npm test`, npm's own settings for this repository would leak into the other folder.
const env = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_(package|lifecycle|config_local_prefix)/.test(name))
      .map((name) => [name, undefined]),
  ),
  ...ONLINE,
  ...OPTIMIZE_LATE,
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
};

async function shell(cwd, command, more?) {
  const { code, stdout, stderr } = await run('bash', ['-ec', command], {
    cwd,
    env: { ...env, ...more },
  });
  expect(code, `${command}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** The lines of the README's Install section that mention `word`. */
function readmeCommands(word) {
  const [, section] = README.split(/^## Install$/m);
  const lines = section.split(/^## /m)[0].split('\n');
  return lines.filter((line) => line.startsWith('npm ') && line.includes(word)).join('\n');
}

function newProject() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  return folder;
}

/** The name of every package in a project, at any depth. */
function installedIn(project) {
  const lock = readFileSync(join(project, 'node_modules/.package-lock.json'), 'utf8');
  return Object.keys(JSON.parse(lock).packages).map((path) => path.split('node_modules/').at(-1));
}

/** Runs the README's example, with only what the README's commands have installed. */
async function useReadme(cwd) {
  await shell(cwd, readmeCommands('pkg set'));
  const { files, programs, commands } = readPage(README);
  const [{ content }] = files;
  writeFileSync(join(cwd, 'app.js'), content);
  writeFileSync(join(cwd, 'app.ts'), `${content}\nenum NeedsCompiling {}`);
  writeFileSync(join(cwd, 'job.js'), withAssertions(programs[0].content));
  await shell(cwd, 'node job.js');

  // Under `npm test`, PATH has this repository's own command.
  const bin = join(cwd, 'node_modules/.bin');
  expect(readdirSync(bin)).toContain('one-track');
  const PATH = bin + delimiter + process.env.PATH;
  const [serve, ...others] = commands;
  const server = start('bash', ['-c', `exec ${serve.command.split(' &')[0]}`], {
    cwd,
    env: { PATH, PORT: '0' },
  });
  const [, host] = await server.printed(/Manual +http:\/\/(\S+)\/manual\n/);
  for (const { command, output } of others)
    expect(await shell(cwd, command.replace('localhost:3000', host), { PATH })).toBe(output);
  expect(await shell(cwd, 'one-track app.ts greet --name Ada', { PATH })).toBe('Hello, Ada');
  server.child.kill('SIGTERM');
  expect(await server.exited).toMatchObject({ code: 0, stderr: '' });
}

async function useEverything(cwd, tarballs = '') {
  const { devDependencies } = manifestOf('.');
  const versions = OTHER_PACKAGES.map((name) => `"${name}@${devDependencies[name]}"`);
  await shell(cwd, `npm install ${versions.join(' ')} ${tarballs}`);
  cpSync(new URL('consumer', import.meta.url), cwd, { recursive: true });

  const nats = await startNats();
  onTestFinished(nats.stop);
  const postgres = await startPostgres();
  onTestFinished(postgres.stop);
  const servers = { NATS_URL: nats.url, DATABASE_URL: postgres.url };
  const used = (await shell(cwd, 'node import.mjs', servers)).trim().split('\n');
  expect([...used, 'cli'].sort()).toEqual(PACKAGES.map(({ folder }) => folder).sort());
  const names = PACKAGES.map(({ manifest }) => manifest.name).join(' ');
  expect(await shell(cwd, `node require.cjs ${names}`)).toBe('hello, core\nhello, koa\n');
  for (const compiler of ['typescript', 'typescript5']) {
    const flags =
      '--strict --skipDefaultLibCheck --declaration --outDir out --target es2022 --module nodenext --types node';
    await shell(
      cwd,
      `node "${ROOT}/node_modules/${compiler}/bin/tsc" ${flags} types.mts types.cts`,
    );
  }
}

/** A repository of the files as they are now, committed or not, with nothing built or installed. */
async function freshClone() {
  const clone = scratchFolder();
  const files = (await shell(ROOT, 'git ls-files -zco --exclude-standard')).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(clone, file));
  await shell(
    clone,
    'git init -q && git add -A && git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm test',
  );
  return clone;
}

test('from a git URL', SLOW, async () => {
  const project = newProject();
  await shell(project, readmeCommands('git+'), { ONE_TRACK: await freshClone() });
  await useReadme(project);
  await useEverything(project);
  expect(
    await shell(
      project,
      `node -p "require('one-track/koa').default === require('one-track-koa').default"`,
    ),
  ).toContain('true');
});

test('from tarballs, which publint and attw find clean', SLOW, async () => {
  const ONE_TRACK = scratchFolder();
  const folder = join(ONE_TRACK, 'tarballs');
  await shell(ROOT, `node scripts/tarballs.js "${folder}"`);
  const tarballs = readdirSync(folder).map((name) => `"${folder}/${name}"`);
  expect(tarballs).toHaveLength(PACKAGES.length);

  async function lint() {
    for (const name of readdirSync(folder))
      expect(await faultsOf(readFileSync(join(folder, name))), name).toEqual([]);
  }

  async function install() {
    const project = newProject();
    await shell(project, `npm install "${folder}"/one-track-[0-9]*.tgz`);
    expect(installedIn(project)).toEqual(['one-track', 'path-to-regexp']);

    await shell(project, readmeCommands('.tgz'), { ONE_TRACK });
    await useReadme(project);

    const withoutStores = tarballs.filter((name) => !/one-track-(nats|postgres)-\d/.test(name));
    await shell(project, `npm install ${withoutStores.join(' ')}`);
    expect(installedIn(project).filter((name) => /^pg|nats/.test(name))).toEqual([]);

    await useEverything(project, tarballs.join(' '));
    expect(installedIn(project)).toEqual(expect.arrayContaining(['pg-boss', '@nats-io/nats-core']));
  }

  await Promise.all([lint(), install()]);
});

test('publint and attw each report a package whose entry is missing', async () => {
  const folder = scratchFolder();
  const manifest = { name: 'broken', version: '1.0.0', type: 'module', exports: './missing.js' };
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  writeFileSync(join(folder, 'other.d.ts'), 'export {};');
  await shell(folder, 'npm pack');
  expect(await faultsOf(readFileSync(join(folder, 'broken-1.0.0.tgz')))).toEqual(
    expect.arrayContaining(['FILE_DOES_NOT_EXIST', 'NoResolution']),
  );
});
