import { readdirSync, readFileSync } from 'node:fs';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import createClient from 'one-track-client';
import ts from 'typescript5';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { useBrowser } from '../pages/browser.js';
import { send } from '../support/http.js';
import { startPostgres } from '../support/postgres-server.js';
import { ROOT, run, start } from '../support/processes.js';
import { logOf } from './support.js';

const FOLDER = `${ROOT}/examples/shop`;
const open = useBrowser();
const postgres = await startPostgres();
afterAll(postgres.stop);

/** The README's command that has this word, as a program and its arguments. */
function readmeCommand(word) {
  const readme = readFileSync(`${FOLDER}/README.md`, 'utf8');
  const [line] = new RegExp(`^node_modules/.*${word}.*`, 'm').exec(readme);
  const [program, ...args] = line.split(' ');
  return [`${ROOT}/${program}`, args];
}

async function serve() {
  const env = { DATABASE_URL: await postgres.database(), PORT: '0' };
  const server = start(...readmeCommand('--serve'), { env });
  const nextLog = logOf(server);
  const [, origin, manual, explorer] = await server.printed(
    /Serving +(\S+)\nManual +(\S+)\nExplorer +(\S+)\n/,
  );
  return { server, nextLog, env, origin, manual, explorer };
}

test('nothing has a cast, an `any` or a silenced error, and routes annotate only their dependencies', () => {
  const escapes = [];
  const annotations = new Set();
  for (const file of readdirSync(FOLDER, { recursive: true }).filter((name) =>
    name.endsWith('.ts'),
  )) {
    const source = readFileSync(`${FOLDER}/${file}`, 'utf8');
    const visit = (node) => {
      const isCast = ts.isAssertionExpression(node) || ts.isNonNullExpression(node);
      if (isCast || node.kind === ts.SyntaxKind.AnyKeyword) escapes.push(node.getText());
      if (/^(routes|app\.ts)/.test(file) && ts.isTypeNode(node)) annotations.add(node.getText());
      else ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile(file, source, ts.ScriptTarget.Latest, true));
    escapes.push(...(source.match(/@ts-\S+/g) ?? []));
  }
  expect(escapes).toEqual([]);
  expect(annotations).toEqual(
    new Set(['CallArgs', 'Pool', 'Queue', 'ReturnType<typeof jobRoutes>']),
  );
});

test('the client signs in and orders, and the server sends the receipt', async () => {
  const { server, nextLog, origin } = await serve();
  expect(
    await run(...readmeCommand('jiti'), { env: { PORT: new URL(origin).port } }),
  ).toMatchObject({
    code: 0,
    stderr: '',
    stdout: 'Order 1 costs 700 cents\nNo cake: Only 3 left\n',
  });
  expect(await nextLog()).toMatch(/^Mail to user\d+@example.com: Order 1: 2 tea for 7.00$/);
  expect((await send(origin, '/queue/stats')).status).toBe(404);
  server.child.kill('SIGTERM');
  expect(await server.exited).toMatchObject({ code: 0 });
  expect(await nextLog()).toBeUndefined();
});

test('the commands of the staff work, also when they start at once on an empty database', async () => {
  const env = { DATABASE_URL: await postgres.database() };
  const commands = ['restock', 'stats', '--routes'].map(readmeCommand);
  expect(await Promise.all(commands.map((command) => run(...command, { env })))).toMatchObject([
    { code: 0, stdout: '{"name":"cake","price":500,"stock":13}\n' },
    { code: 0, stdout: '{"waiting":0,"active":0,"dead":0}\n' },
    { code: 0, stdout: expect.stringMatching(/removeExpiredSessions.*\d{4}-\d\d-\d\d/) },
  ]);
});

test('without a database, it says what to set', async () => {
  expect(await run(...readmeCommand('--serve'), { env: { DATABASE_URL: '' } })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Set DATABASE_URL'),
  });
});

test('an agent orders for a customer, and the server runs the job', async () => {
  const { nextLog, env, origin } = await serve();
  const api = createClient(origin);
  const body = { email: 'ada@example.com', password: 'open sesame' };
  await api.POST('/accounts', { body });
  const { token } = await api.POST('/accounts/tokens', { body });

  const [command, args] = readmeCommand('--mcp');
  const agent = new Client({ name: 'test', version: '1.0.0' });
  await agent.connect(
    new StdioClientTransport({ command, args, cwd: ROOT, env: { ...env, SHOP_TOKEN: token } }),
  );
  onTestFinished(() => agent.close());
  const { tools } = await agent.listTools();
  expect(tools.map(({ name }) => name)).toEqual(['listProducts', 'placeOrder', 'listOrders']);
  const result = await agent.callTool({ name: 'placeOrder', arguments: { product: 'cake' } });
  expect(result.structuredContent).toMatchObject({ id: 1, total: 500 });
  expect(await nextLog()).toMatch(/^Mail to ada@example.com: Order 1: 1 cake for 5.00$/);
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

  expect(await execute('listOrders')).toEqual({ error: { status: 401, reason: 'Sign in first' } });
  expect(problems.splice(0)).toEqual([expect.stringContaining('status of 401')]);
  await execute('signUp');
  const { token } = await execute('signIn');

  await page.locator('.auth-wrapper .authorize').click();
  const dialog = page.locator('.modal-ux');
  await dialog.locator('input').fill(token);
  await dialog.locator('button.authorize').click();
  await dialog.locator('.btn-done').click();
  expect(await execute('showAccount')).toEqual({ id: 1, email: 'demo@example.com' });
});

test('the manual says which operations need a token, and leaves out jobs and commands', async () => {
  const { page } = await open((await serve()).manual);
  const titles = await page.locator('.actions .title').allTextContents();
  expect(titles).toHaveLength(7);
  expect(titles.filter((title) => !title.endsWith('needs authorization'))).toEqual([
    'signUp',
    'signIn',
    'List what the shop sells',
  ]);
});
