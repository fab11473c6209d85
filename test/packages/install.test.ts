// Installs as the README says, into empty folders outside the repository, and uses what arrives.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readPage } from '../docs/blocks.js';
import { startNats } from '../support/nats-server.js';
import { ROOT, run, scratchFolder } from '../support/processes.js';
import { manifestOf, PACKAGES } from './manifests.js';

const SLOW = { timeout: 900_000 };
const README = readFileSync(join(ROOT, 'README.md'), 'utf8');
const OTHER_PACKAGES = [
  '@nats-io/transport-node',
  '@opentelemetry/api',
  '@opentelemetry/sdk-trace-node',
  '@types/koa',
  '@types/node',
  'koa',
  'zod',
];

// Under `npm test`, npm's own settings for this repository would leak into the other folder.
const env = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_(package|lifecycle|config_local_prefix)/.test(name))
      .map((name) => [name, undefined]),
  ),
  npm_config_prefer_offline: 'true',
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

async function useEverything(cwd) {
  const { devDependencies } = manifestOf('.');
  const versions = OTHER_PACKAGES.map((name) => `"${name}@${devDependencies[name]}"`);
  await shell(cwd, `npm install ${versions.join(' ')} && npm pkg set type=module`);
  cpSync(new URL('consumer', import.meta.url), cwd, { recursive: true });
  const [example] = readPage(README).files;
  writeFileSync(join(cwd, 'app.js'), example.content);
  writeFileSync(join(cwd, 'app.ts'), `${example.content}\nenum NeedsCompiling {}`);

  const nats = await startNats();
  onTestFinished(nats.stop);
  const used = (await shell(cwd, 'node import.mjs', { NATS_URL: nats.url })).trim().split('\n');
  expect([...used, 'cli'].sort()).toEqual(PACKAGES.map(({ folder }) => folder).sort());
  for (const module of ['app.js', 'app.ts']) {
    const printed = await shell(cwd, `node_modules/.bin/one-track ${module} greet --name Ada`);
    expect(printed.trim()).toBe('Hello, Ada');
  }
  const names = PACKAGES.map(({ manifest }) => manifest.name).join(' ');
  expect(await shell(cwd, `node require.cjs ${names}`)).toBe('hello, core\nhello, koa\n');
  for (const compiler of ['typescript', 'typescript5']) {
    const flags =
      '--strict --declaration --outDir out --target es2022 --module nodenext --types node';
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
  const tarballs = join(ONE_TRACK, 'tarballs');
  await shell(ROOT, `node scripts/tarballs.js "${tarballs}"`);
  expect(readdirSync(tarballs)).toHaveLength(PACKAGES.length);
  for (const name of readdirSync(tarballs)) {
    await shell(ROOT, `node_modules/.bin/publint --strict "${tarballs}/${name}"`);
    await shell(
      ROOT,
      `node_modules/.bin/attw --profile esm-only --no-definitely-typed "${tarballs}/${name}"`,
    );
  }

  const project = newProject();
  await shell(project, `npm install "${tarballs}"/one-track-[0-9]*.tgz`);
  expect(
    readdirSync(join(project, 'node_modules')).filter((name) => !name.startsWith('.')),
  ).toEqual(['one-track', 'path-to-regexp']);
  await shell(project, readmeCommands('.tgz'), { ONE_TRACK });
  await shell(project, `npm install "${tarballs}"/*.tgz`);
  await useEverything(project);
});
