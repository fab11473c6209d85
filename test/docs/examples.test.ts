import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { startNats } from '../support/nats-server.js';
import { startPostgres } from '../support/postgres-server.js';
import { ROOT, run, start } from '../support/processes.js';
import { docCommentExamples, PAGES, readPage, withAssertions } from './blocks.js';
import { isScript, prepareFolder, typeCheck } from './projects.js';

const pages = [
  ...PAGES.map((path) => [path, readFileSync(join(ROOT, path), 'utf8')]),
  ...docCommentExamples(),
]
  .map(([name, markdown]) => [name, readPage(markdown), markdown])
  .filter(
    ([, { files, programs, commands }]) => files.length + programs.length + commands.length > 0,
  );

const PATH = join(ROOT, 'node_modules/.bin') + delimiter + process.env.PATH;

const SERVERS = { NATS_URL: startNats, DATABASE_URL: startPostgres };

/** A page that mentions NATS_URL or DATABASE_URL gets a server of its own. */
async function environmentFor(markdown) {
  const env = {};
  for (const [variable, startServer] of Object.entries(SERVERS)) {
    if (!markdown.includes(variable)) continue;
    const server = await startServer();
    onTestFinished(server.stop);
    env[variable] = server.url;
  }
  return env;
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

function expectPrinted(printed, { command, output }) {
  const parts = output.split('…').map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  expect(printed.trimEnd(), command).toMatch(new RegExp(`^${parts.join('[^]*')}$`));
}

/** Starts a command that ends with `&`, waits for its first line, and gives the port that it names. */
async function startCommand(cwd, { command }, env) {
  const { printed } = start('bash', ['-c', `exec ${command.replace(/ &( .*)?$/, '')} 2>&1`], {
    cwd,
    env: { ...env, PORT: '0' },
  });
  const [line] = await printed(/.+\n/);
  return /127\.0\.0\.1:(\d+)/.exec(/http:/.test(line) ? line : '')?.[1];
}

test.for(pages)(
  'the examples in %s work',
  { timeout: 120_000 },
  async ([, { files, programs, commands }, markdown]) => {
    const cwd = prepareFolder([...files, ...programs]);
    const scripts = [...files.filter(isScript), ...programs];
    const env = { PATH, ...(await environmentFor(markdown)) };
    const inBackground = commands.filter(({ command }) => / &( +#.*)?$/.test(command));
    let port = '3000';
    for (const command of inBackground) port = (await startCommand(cwd, command, env)) ?? port;
    for (const { name, content } of files.filter((file) => file.name.endsWith('.ts'))) {
      // A program imports a TypeScript file by the name that the compiler would give it.
      const compiled = name.replace(/ts$/, 'js');
      if (programs.some((program) => program.content.includes(`'./${compiled}'`)))
        writeFileSync(join(cwd, compiled), transformSync(content, { loader: 'ts' }).code);
    }
    for (const script of scripts) await runScript(cwd, script, env);
    for (const entry of commands.filter((command) => !inBackground.includes(command))) {
      const command = entry.command.replaceAll('localhost:3000', `127.0.0.1:${port}`);
      const { stdout } = await run('bash', ['-c', `{ ${command}\n} 2>&1`], {
        cwd,
        env,
      });
      expectPrinted(stdout, entry);
    }
  },
);

test('the examples of every page compile', { timeout: 120_000 }, async () => {
  const code = pages.map(([name, { files, programs }]) => [name, [...files, ...programs]]);
  expect(await typeCheck(code)).toEqual([]);
});

test('an example fails for a wrong type, or for a name that does not exist in a function that is never called', async () => {
  const errors = await typeCheck([
    ['a page', [{ name: 'count.ts', content: "export const count: number = 'one';" }]],
    ['docs/b.md', [{ name: 'guard.js', content: 'export const guard = () => noSuchFunction();' }]],
  ]);
  expect(errors).toEqual([
    expect.stringMatching(/^a-page\/count\.ts.* not assignable/),
    expect.stringMatching(/^docs-b\.md\/guard\.js.*noSuchFunction/),
  ]);
});

test.each(["new Error('failed')", 'Promise.resolve({})', 'new Map([[1, 2]])'])(
  '%s does not pass for {}',
  async (value) => {
    const script = { name: 'wrong.js', content: `${value}; // => {}` };
    await expect(runScript(prepareFolder([]), script, {})).rejects.toThrow('AssertionError');
  },
);
