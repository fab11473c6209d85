import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript5';
import { expect, test } from 'vitest';
import { useBrowser } from '../pages/browser.js';
import { ROOT, run, start } from '../support/processes.js';

const FOLDER = `${ROOT}/examples/notes`;
const open = useBrowser();

/** The README's command for a program, as that program and its arguments. */
function readmeCommand(name) {
  const readme = readFileSync(`${FOLDER}/README.md`, 'utf8');
  const [line] = new RegExp(`^node_modules/.bin/${name} .*`, 'm').exec(readme);
  const [program, ...args] = line.split(' ');
  return [`${ROOT}/${program}`, args];
}

async function serve() {
  const server = start(...readmeCommand('one-track'), { env: { PORT: '0' } });
  const [, port, manual, explorer] = await server.printed(
    /Serving +\S+:(\d+)\nManual +(\S+)\nExplorer +(\S+)\n/,
  );
  return { server, port, manual, explorer };
}

test('no route has a type annotation, a cast or a comment that silences the compiler', () => {
  const files = ['app.ts', ...readdirSync(`${FOLDER}/routes`).map((name) => `routes/${name}`)];
  const found = [];
  for (const file of files) {
    const source = readFileSync(`${FOLDER}/${file}`, 'utf8');
    const visit = (node) => {
      if (ts.isTypeNode(node) || ts.isNonNullExpression(node)) found.push(node.getText());
      else ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile(file, source, ts.ScriptTarget.Latest, true));
    found.push(...(source.match(/@ts-\S+/g) ?? []));
  }
  // The only type is the argument of each `new RouteManager<CallArgs>()`.
  expect(found).toEqual(['CallArgs', 'CallArgs', 'CallArgs']);
});

test('the client signs in, uploads a file and follows the changes', async () => {
  const { server, port } = await serve();
  expect(await run(...readmeCommand('jiti'), { env: { PORT: port } })).toMatchObject({
    code: 0,
    stderr: '',
    stdout:
      'Saved "Buy tea" with no attachment\nSaved "Buy tea" with tea.txt\n404 There is no note 1\n',
  });
  server.child.kill('SIGTERM');
  expect(await server.exited).toMatchObject({ code: 0, stderr: '' });
});

test('in the explorer, a visitor signs up, presses Authorize and is signed in', async () => {
  const { page, problems } = await open((await serve()).explorer);

  async function execute(name) {
    const operation = page.locator(`.opblock[id$="-${name}"]`);
    await operation.locator('.opblock-summary-control').click();
    await operation.getByRole('button', { name: 'Try it out' }).click();
    await operation.getByRole('button', { name: 'Execute' }).click();
    const body = operation.locator('.live-responses-table .highlight-code code');
    return JSON.parse(await body.textContent());
  }

  expect(await execute('listNotes')).toEqual({ error: { status: 401, reason: 'Sign in first' } });
  expect(problems.splice(0)).toEqual([expect.stringContaining('status of 401')]);
  await execute('signUp');
  const { token } = await execute('signIn');

  await page.locator('.auth-wrapper .authorize').click();
  const dialog = page.locator('.modal-ux');
  await dialog.locator('input').fill(token);
  await dialog.locator('button.authorize').click();
  await dialog.locator('.btn-done').click();
  expect(await execute('showAccount')).toEqual({ name: 'demo' });
});

test('the manual says which operations need a token', async () => {
  const { page } = await open((await serve()).manual);
  const titles = await page.locator('.actions .title').allTextContents();
  expect(titles).toHaveLength(10);
  expect(titles.filter((title) => !title.endsWith('needs authorization'))).toEqual([
    'signUp',
    'signIn',
  ]);
});
