import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { build } from 'esbuild';
import { describe, expect, onTestFinished, test } from '../support/concurrent.js';
import { listen, send } from '../support/http.js';
import { ROOT, run, scratchFolder, start } from '../support/processes.js';
import { APP, BINARY, folderWith } from './support.js';

const SHOP = join(ROOT, 'test/cli/shop.js');
const SHORT_LIMIT = { NODE_OPTIONS: `--import ${new URL('short-limit.js', import.meta.url)}` };
const SERVE = ['--serve', '--port', '0'];
const CLOSED = ['stopping', 'cache closed', 'pool closed'];
const DRAINED = ['started', 'stopping', 'handled', 'cache closed', 'pool closed'];

const shop = (args, env = {}, input?) =>
  start(process.execPath, [BINARY, SHOP, ...args], { env, input });
const withOptions = (options) => ({ OPTIONS: JSON.stringify(options) });
const stagesIn = (text) => text.match(/(?<=\[)(?!options)[a-z ]+?(?=( \d+)?\]\n)/g);

async function serving(server) {
  return { ...server, origin: (await server.printed(/Serving +(\S+)\n/))[1] };
}

/** How a process has ended: its exit code, the stages that it reported, and its stderr. */
async function outcomeOf({ exited }) {
  const { code, stdout, stderr } = await exited;
  return [code, stagesIn(stdout), stderr];
}

/** Starts the binary with its stdin open, and collects both outputs in one string. */
function interactive(args, options?) {
  const child = spawn(process.execPath, [BINARY, ...args], options);
  onTestFinished(() => void child.kill('SIGKILL'));
  let text = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      text += chunk;
    });
  }
  return {
    child,
    exited: once(child, 'close').then(([code, signal]) => ({ code: code ?? signal, text })),
    async printed(pattern) {
      await expect.poll(() => text, { timeout: 20_000, interval: 10 }).toMatch(pattern);
      return pattern.exec(text);
    },
  };
}

function mcpSession(options = {}) {
  const server = interactive([SHOP, '--mcp'], { env: { ...process.env, ...withOptions(options) } });
  const call = (id, method, params) =>
    server.child.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', id, method, params })}\n`);
  const clientInfo = { name: 'test', version: '1' };
  call(1, 'initialize', { protocolVersion: '2025-06-18', capabilities: {}, clientInfo });
  return { ...server, call };
}

describe('an app', () => {
  test.each([
    ['rows', 0, /^rows/],
    ['GET /rows', 0, /^rows/],
    ['/nope', 1, /^\[/],
    ['rows --nope', 2, /^\[/],
    ['--batch -', 0, /^{"status":200,"body":"rows"}/],
    ['--routes', 0, /NEXT RUN\n.*\/new-year +\d{4}-01-01T00:00:00/s],
    ['--openapi', 0, /"\/rows"/],
    ['--help', 0, /rows +GET \/rows/],
  ])('is started and stopped once for %s', async (line, code, output) => {
    const result = await shop(line.split(' '), {}, '{"path":"/rows"}').exited;
    expect([result.code, stagesIn(result.stdout)]).toEqual([code, CLOSED]);
    expect(result.stdout).toMatch(output);
  });

  test('is stopped before run resolves, and leaves nothing open', async () => {
    const cwd = folderWith({
      'tool.mjs': `import { run } from 'one-track-cli'; import app from ${JSON.stringify(SHOP)};
        console.log('[resolved]', await run(app, ['/rows']), process.listenerCount('SIGTERM'));`,
    });
    expect(await run(process.execPath, ['tool.mjs'], { cwd })).toMatchObject({
      code: 0,
      stdout: 'rows[stopping]\n[cache closed]\n[pool closed]\n[resolved] 0 0\n',
    });
  });

  test('exports batched spans from onStop', async () => {
    const cwd = folderWith({
      'app.ts': `import { BatchSpanProcessor, NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
        import RouteManager, { defineApp } from 'one-track';
        import { tracing } from 'one-track-otel';
        const exporter = {
          export(spans: { name: string }[], done) { console.log(spans[0].name); done({ code: 0 }); },
          async shutdown() {},
        };
        export default defineApp(({ onStop }) => {
          const provider = new NodeTracerProvider({ spanProcessors: [new BatchSpanProcessor(exporter)] });
          provider.register();
          onStop(() => provider.shutdown());
          return { router: new RouteManager().use(tracing()).GET('/:id', () => 'ok') };
        });`,
    });
    expect(await run(process.execPath, [BINARY, 'app.ts', '/x'], { cwd })).toMatchObject({
      code: 0,
      stderr: 'GET /:id\n',
    });
  });
});

describe("an app's options", () => {
  test('set up the server, and flags win over them', async () => {
    const { port } = new URL(await listen(() => {}));
    const http = { port: +port, bodyLimit: 3, cors: { origin: '*' }, docs: false, log: 'say' };
    const env = { ...withOptions({ http, onError: 'say' }), PORT: 'unused' };
    expect(await outcomeOf(shop(['--serve'], env))).toEqual([
      1,
      CLOSED,
      `one-track: Port ${port} is in use. Choose another with --port\n`,
    ]);

    const { origin, printed, child, exited } = await serving(shop(SERVE, env));
    expect((await send(origin, '/rows')).headers['access-control-allow-origin']).toBe('*');
    expect((await send(origin, '/echo', { method: 'POST', body: 'four' })).status).toBe(413);
    expect((await send(origin, '/manual')).status).toBe(404);
    expect((await send(origin, '/fail/7?a')).status).toBe(500);
    const [, entry] = await printed(/\[No 7\]\n.*\[(.*?fail.*)\]\n/s);
    expect(JSON.parse(entry)).toMatchObject({ method: 'GET', url: '/fail/7?a', status: 500 });
    child.kill('SIGTERM');
    const { stdout, stderr } = await exited;
    expect(stdout + stderr).not.toMatch(/Manual| ms\n|Error/);
  });

  test('configure the manual, and turn the log off', async () => {
    const http = { log: false, docs: { server: 'https://api.example' } };
    const { origin, child, exited } = await serving(shop(SERVE, withOptions({ http })));
    expect((await send(origin, '/manual')).text).toContain('https://api.example');
    child.kill('SIGTERM');
    expect((await exited).stdout).not.toContain('GET /manual');
  });

  test.each(['/fail/7', '--batch -'])('give onError the error of %s', async (line) => {
    const { exited } = shop(line.split(' '), withOptions({ onError: 'say' }), '{"path":"/fail/7"}');
    const { stdout, stderr } = await exited;
    expect([stdout.startsWith('[No 7]\n'), stderr.includes('No 7')]).toEqual([true, false]);
  });

  test.each([
    [['/rows'], { http: { bodylimit: 1 } }, 'option of http "bodylimit"'],
    [SERVE, { http: { cors: { origin: '*', maxage: 1 } } }, 'no option "maxage"'],
    [SERVE, { jobs: { concurency: 1 } }, 'no option "concurency"'],
  ])('are validated: %j with %j', async (args, options, message) => {
    const [code, stages, stderr] = await outcomeOf(shop(args, withOptions(options)));
    expect([code, stages, stderr]).toEqual([2, CLOSED, expect.stringMatching(/^one-track: .*\n$/)]);
    expect(stderr).toContain(message);
  });

  test('name the MCP server, which stops the app when stdin ends', async () => {
    const { child, exited, printed, call } = mcpSession({ mcp: { name: 'corner-shop' } });
    await printed(/"name":"corner-shop"/);
    call(2, 'tools/call', { name: 'fail', arguments: { id: '\x1b[31m' } });
    call(3, 'tools/call', { name: 'rows', arguments: {} });
    child.stdin.end();
    const { code, text } = await exited;
    expect([code, stagesIn(text)]).toEqual([0, CLOSED]);
    expect(text).toContain('"text":"rows"');
    expect(text).toContain('Error: No \\u001b[31m');
  });
});

describe("an app's jobs", () => {
  test.each([[SERVE], [['--work']]])('run under %j, and finish before onStop', async (args) => {
    const server = shop(args, { JOB: 'POST /held' });
    await server.printed(/^(?=.*started)(?=.*Taking jobs)/s);
    server.child.kill('SIGTERM');
    await server.printed(/Stopping/);
    server.child.kill('SIGUSR2');
    expect(await outcomeOf(server)).toEqual([0, DRAINED, '']);
  });

  test('wait under --no-work', async () => {
    const { origin } = await serving(shop([...SERVE, '--no-work'], { JOB: 'POST /held' }));
    expect((await send(origin, '/stats')).body).toMatchObject({ waiting: 1, active: 0 });
  });

  test('are cut off at the time limit, and named', async () => {
    const worker = shop(['--work'], { ...SHORT_LIMIT, JOB: 'POST /held' });
    await worker.printed(/^(?=.*started)(?=.*Taking jobs)/s);
    worker.child.kill('SIGTERM');
    const stderr = expect.stringContaining('POST /held');
    expect(await outcomeOf(worker)).toEqual([1, ['started', ...CLOSED], stderr]);
  });

  test('are needed for --work without a name', async () => {
    expect(await run(process.execPath, [BINARY, APP, '--work'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--work needs an app with jobs: { queue }'),
    });
  });
});

describe('stopping', () => {
  test('fails no accepted request under load', async () => {
    const server = await serving(shop(SERVE));
    const statuses: number[] = [];
    const client = async () => {
      for (;;) {
        const response = await send(server.origin, '/rows').catch(() => {});
        if (!response) return;
        if (statuses.push(response.status) === 40) server.child.kill('SIGTERM');
      }
    };
    await Promise.all(Array.from({ length: 8 }, client));
    expect(await outcomeOf(server)).toEqual([0, CLOSED, '']);
    // The log has a line for each request that the server has accepted.
    const accepted = (await server.exited).stdout.match(/^GET /gm);
    expect(statuses).toEqual(accepted.map(() => 200));
  });

  test('waits for a handler whose client has left', async () => {
    const server = await serving(shop(SERVE));
    const request = get(`${server.origin}/held`).on('error', () => {});
    await server.printed(/started/);
    request.destroy();
    await server.printed(/GET \/held closed/);
    server.child.kill('SIGTERM');
    await server.printed(/Stopping/);
    await expect(send(server.origin, '/rows')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
    server.child.kill('SIGUSR2');
    expect(await outcomeOf(server)).toEqual([0, DRAINED, '']);
  });

  test('finishes a running tool call', async () => {
    const { child, exited, printed, call } = mcpSession();
    call(2, 'tools/call', { name: 'hold', arguments: {} });
    await printed(/started/);
    child.kill('SIGTERM');
    await printed(/stopping/);
    child.kill('SIGUSR2');
    const { code, text } = await exited;
    expect([code, stagesIn(text)]).toEqual([0, DRAINED]);
    expect(text).toContain('"text":"rows"');
  });

  test('ends an event stream, and lets its source clean up before onStop', async () => {
    const server = await serving(shop(SERVE));
    const stream = await fetch(`${server.origin}/events`);
    server.child.kill('SIGTERM');
    expect(await stream.text()).toBe('data: tick\n\n');
    const stages = ['stopping', 'source closed', 'cache closed', 'pool closed'];
    expect(await outcomeOf(server)).toEqual([0, stages, '']);
  });

  test.each([
    [SERVE, 'stop throws', 'onStop(closeCache) failed: The cache is gone'],
    [['/rows'], 'stop throws', 'onStop(closeCache) failed: The cache is gone'],
    [SERVE, 'stop hangs', 'onStop(closeCache) failed: It did not finish within 25 s'],
    [['/rows'], 'stop hangs', 'onStop(closeCache) failed: It did not finish within 25 s'],
    [[...SERVE, '--watch'], 'stop throws', 'onStop(closeCache) failed: The cache is gone'],
  ])('of %j goes on when a %s', async (args, FAULT, message) => {
    const started = shop(args, { FAULT, ...(FAULT === 'stop hangs' && SHORT_LIMIT) });
    if (args.includes('--serve')) (await serving(started)).child.kill('SIGTERM');
    const [code, stages, stderr] = await outcomeOf(started);
    expect([code, stages]).toEqual([1, ['stopping', 'pool closed']]);
    expect(stderr).toBe(`one-track: ${message}\n`);
  });

  test('cuts off a request at the time limit, and names it', async () => {
    const server = await serving(shop(SERVE, SHORT_LIMIT));
    const held = send(server.origin, '/held').catch(({ code }) => code);
    await server.printed(/started/);
    server.child.kill('SIGTERM');
    expect([await held, ...(await outcomeOf(server))]).toEqual([
      'ECONNRESET',
      1,
      ['started', ...CLOSED],
      'one-track: Requests that did not finish within 25 s: 1, such as GET /held\n',
    ]);
  });

  test('closes what a failed setup had opened', async () => {
    expect(await outcomeOf(shop(SERVE, { FAULT: 'setup throws' }))).toEqual([
      2,
      CLOSED,
      expect.stringMatching(/^one-track: Cannot start .*: No database \(.*shop.js:\d+:\d+\)\n$/),
    ]);
  });

  test.each([
    [SERVE, 'setup waits', 0, ''],
    [['/rows'], 'setup waits', 130, ''],
    [SERVE, 'setup hangs', 1, 'one-track: The setup function did not finish within 25 s\n'],
  ])('of %j begins while the %s', async (args, FAULT, code, stderr) => {
    const started = shop(args, { FAULT, ...(code === 1 && SHORT_LIMIT) });
    await started.printed(/setting up/);
    started.child.kill('SIGTERM');
    expect(await outcomeOf(started)).toEqual([code, ['setting up', ...CLOSED], stderr]);
  });

  test.each(['SIGINT', 'SIGTERM'])(
    'cancels a command on %s, and then runs onStop',
    async (name) => {
      const command = shop(['/waits']);
      await command.printed(/waiting/);
      command.child.kill(name);
      const stages = ['waiting', 'stopping', 'cancelled', 'cache closed', 'pool closed'];
      expect(await outcomeOf(command)).toEqual([130, stages, '']);
    },
  );

  test('follows a route that can never respond', async () => {
    const stderr = expect.stringContaining('nothing will ever settle');
    expect(await outcomeOf(shop(['/never']))).toEqual([1, CLOSED, stderr]);
  });

  test.each(['--batch -', '/echo -d -'])(
    'follows Ctrl-C while %s waits for input',
    async (line) => {
      const { child, exited } = interactive([SHOP, ...line.split(' ')]);
      // This is more than a pipe holds, so it is only taken once the command reads.
      await new Promise((resolve) => child.stdin.write(' '.repeat(1e6), resolve));
      child.kill('SIGINT');
      const { code, text } = await exited;
      expect([code, stagesIn(text)]).toEqual([expect.toBeOneOf([130, 'SIGINT']), CLOSED]);
    },
  );

  test.each(['Ctrl-C', 'a change'])('has the same order under --watch, after %s', async (cause) => {
    const cwd = folderWith({ 'app.mjs': readFileSync(SHOP) });
    const args = ['app.mjs', ...SERVE, '--watch'];
    const { child, origin, printed, exited } = await serving(interactive(args, { cwd }));
    const held = send(origin, '/held');
    const pid = Number((await printed(/started (\d+)/))[1]);
    if (cause === 'Ctrl-C') {
      // A terminal signals both processes. Here the parent is late, as it may be on a busy machine.
      process.kill(pid, 'SIGINT');
      await printed(/Stopping/);
      child.kill('SIGINT');
      await printed(/disconnected/);
    } else {
      writeFileSync(join(cwd, 'app.mjs'), `${readFileSync(SHOP)}\n`);
      await printed(/Stopping/);
    }
    process.kill(pid, 'SIGUSR2');
    expect((await held).text).toBe('rows');
    const [first] = await printed(/^.*?Stopped/s);
    expect(stagesIn(first)).toEqual(DRAINED);
    if (cause === 'a change') {
      await printed(/Stopped.*Serving/s);
      child.kill('SIGTERM');
    }
    expect((await exited).code).toBe(0);
  });
});

test("--serve escapes a client's control characters in an error", async () => {
  const { origin, child, exited } = await serving(shop(SERVE));
  await send(origin, '/fail/%1B%5B31mred%07');
  child.kill('SIGTERM');
  expect((await exited).stderr).toMatch(/^Error: No \\u001b\[31mred\\u0007\n/);
});

test('an ESM bundle runs commands and --serve, away from node_modules', async () => {
  const cwd = scratchFolder();
  const contents = `import RouteManager from 'one-track'; import { run } from 'one-track-cli';
    process.exitCode = await run(new RouteManager().GET('user', '/users/:id', ({ id }) => id));`;
  await build({
    stdin: { contents, resolveDir: ROOT },
    outfile: join(cwd, 'tool.mjs'),
    ...{ bundle: true, platform: 'node', format: 'esm' },
  });
  const tool = (...args) =>
    start(process.execPath, ['tool.mjs', ...args], { cwd, env: { NODE_PATH: '' } });
  expect(await tool('user', '--id', '7').exited).toMatchObject({ code: 0, stdout: '7' });
  expect((await send((await serving(tool(...SERVE))).origin, '/users/8')).text).toBe('8');
});
