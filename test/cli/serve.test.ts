import { once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, test } from '../support/concurrent.js';
import { listen, send } from '../support/http.js';
import { start } from '../support/processes.js';
import { BINARY, folderWith, startSlow } from './support.js';

const SERVE = ['--serve', '--port', '0'];

async function serving(server = startSlow(SERVE)) {
  const [, origin] = await server.printed(/Serving +(http:\/\/127\.0\.0\.1:\d+)\n/);
  return { ...server, origin };
}

describe('--serve', () => {
  test('serves the routes, the manual and the explorer, and logs each request', async () => {
    const { origin, printed } = await serving(startSlow(['--serve'], { env: { PORT: '0' } }));
    expect((await send(origin, '/quick?a=1')).text).toBe('quick');
    expect((await send(origin, '/nope')).body).toEqual({ code: 404, message: 'Not Found' });
    expect((await send(origin, '/manual')).text).toContain('/quick');
    expect((await send(origin, '/explorer/openapi.json')).body.paths).toHaveProperty('/quick');
    await printed(/Manual +\S+\/manual\n.*GET \/quick\?a=1 200 \d+ ms\nGET \/nope 404 \d+ ms\n/s);
  });

  test('moves the pages aside for a route that matches their paths', async () => {
    const source = `import Router from 'one-track'; export default new Router().GET('/:slug', ({ slug }) => slug);`;
    const cwd = folderWith({ 'app.mjs': source });
    const server = start(process.execPath, [BINARY, 'app.mjs', ...SERVE], { cwd });
    const [, origin, path] = await server.printed(/Manual +(http:\/\/[^/]+)(\S+)\n/);
    expect((await send(origin, '/manual')).text).toBe('manual');
    expect((await send(origin, path)).headers['content-type']).toContain('text/html');
  });

  test('gives advice on a port that is in use', async () => {
    const { port } = new URL(await listen(() => {}));
    expect(await startSlow(['--serve', '--port', port]).exited).toMatchObject({
      code: 1,
      stderr: `one-track: Port ${port} is in use. Choose another with --port\n`,
    });
  });

  test('on SIGTERM, finishes running requests and closes event streams', async () => {
    const { origin, child, printed, exited } = await serving();
    const idle = connect(Number(new URL(origin).port), '127.0.0.1').on('error', () => {});
    await once(idle, 'connect');
    const stream = await fetch(`${origin}/events`);
    const [unread] = await once(get(`${origin}/large`), 'response');
    const held = send(origin, '/held');
    const late = send(origin, '/late-events');
    await printed(/started.*started/s);

    child.kill('SIGTERM');
    expect(await stream.text()).toBe('data: tick\n\n');
    await printed(/source closed/);
    await expect(send(origin, '/quick')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
    child.kill('SIGUSR2');
    expect(await held).toMatchObject({ text: 'finished', headers: { connection: 'close' } });
    expect((await late).status).toBe(200);
    expect(Buffer.concat(await unread.toArray()).length).toBe(30_000_000);
    expect(await exited).toMatchObject({
      code: 0,
      stderr: '',
      stdout: expect.stringContaining('Stopped'),
    });
  });

  test('exits at once on a second signal', async () => {
    const { origin, child, printed, exited } = await serving();
    const stubborn = send(origin, '/stubborn').catch(({ code }) => code);
    await printed(/started/);
    child.kill('SIGINT');
    await printed(/Stopping. Press Ctrl-C again/);
    child.kill('SIGINT');
    expect([(await exited).code, await stubborn]).toEqual([130, 'ECONNRESET']);
  });
});

describe('--watch', () => {
  const ROUTER = "new Router().GET('/', () => text)";
  const esm = (from) =>
    `import Router from 'one-track'; import text from '${from}'; export default ${ROUTER};`;
  const cjs = `const Router = require('one-track').default, text = require('./lib/text.cjs'); module.exports = ${ROUTER};`;

  function watching(files, nodeOptions = []) {
    const cwd = folderWith(files);
    const [entry] = Object.keys(files);
    const args = [...nodeOptions, BINARY, entry, ...SERVE, '--watch'];
    const server = start(process.execPath, args, { cwd });
    let starts = 0;
    return {
      ...server,
      /** As many editors do, this replaces the file. */
      save(name, content) {
        writeFileSync(join(cwd, 'swap'), content);
        renameSync(join(cwd, 'swap'), join(cwd, name));
      },
      logged: (pattern) => server.printed(pattern, 'stderr'),
      async nextOrigin() {
        return (await server.printed(new RegExp(`(?:Serving +(\\S+)\\n.*?){${++starts}}`, 's')))[1];
      },
    };
  }

  test.each([
    ['app.mjs', esm('./lib/text.mjs'), 'lib/text.mjs', (value) => `export default ${value};`],
    ['app.cjs', cjs, 'lib/text.cjs', (value) => `module.exports = ${value};`],
    [
      'app.ts',
      esm('./lib/text.js'),
      'lib/text.ts',
      (value) => `export default ${value} as string;`,
    ],
  ])(
    'restarts %s when an import changes, and survives a syntax error',
    { timeout: 60_000 },
    async (entry, source, name, textOf) => {
      const server = watching({ [entry]: source, [name]: textOf("'one'") });
      expect((await send(await server.nextOrigin(), '/')).text).toBe('one');
      server.save(name, textOf("'two'"));
      expect((await send(await server.nextOrigin(), '/')).text).toBe('two');
      server.save(name, textOf('('));
      await server.logged(/Cannot load .*\nWaiting for a file to change/);
      server.save(name, textOf("'three'"));
      expect((await send(await server.nextOrigin(), '/')).text).toBe('three');
      server.child.kill('SIGTERM');
      expect(await server.exited).toMatchObject({
        code: 0,
        stdout: expect.stringMatching(/Stopping\nStopped\n$/),
      });
    },
  );

  test('notices a change that comes between loading a file and watching it', async () => {
    const editsItself = `import { writeFileSync } from 'node:fs';
      writeFileSync(new URL(import.meta.url), "export default 'new';");
      export default 'old';`;
    // The watching process is paused meanwhile, as it might be on a busy machine.
    const server = watching({
      'app.mjs': `process.kill(process.ppid, 'SIGSTOP');
        const { default: router } = await import('./routes.mjs');
        process.kill(process.ppid, 'SIGCONT');
        export default router;`,
      'routes.mjs': esm('./lib/text.mjs'),
      'lib/text.mjs': editsItself,
    });
    const [, changed] = await server.logged(/Restarting, because (.*) changed/);
    expect(changed).toBe(join('lib', 'text.mjs'));
  });

  test('stops on a signal that comes before the child listens to its parent', async () => {
    const early = `import { once } from 'node:events';
      if (process.send) {
        process.kill(process.ppid, 'SIGTERM');
        await once(process, 'disconnect');
      }`;
    const files = {
      'app.mjs': esm('./text.mjs'),
      'text.mjs': 'export default 1;',
      'early.mjs': early,
    };
    const server = watching(files, ['--import', './early.mjs']);
    expect(await server.exited).toMatchObject({ code: 0, stdout: '', stderr: '' });
  });

  test('stops quietly on a signal that comes while the child is requiring files', async () => {
    // Descriptor 3 is the channel to the parent. Until it ends, the event loop gets no turn.
    const blocks = `process.kill(process.ppid, 'SIGTERM');
      for (let size; size !== 0; ) {
        try { size = require('node:fs').readSync(3, Buffer.alloc(1)); } catch {}
      }`;
    const server = watching({ 'app.cjs': blocks + cjs, 'lib/text.cjs': 'module.exports = 1;' });
    expect(await server.exited).toMatchObject({ code: 0, stderr: '' });
  });

  test('starts once a missing import is created, and leaves no server behind', async () => {
    const server = watching({ 'app.mjs': esm('./text.mjs') });
    await server.logged(/Waiting/);
    server.save('text.mjs', "export default 'new';");
    const origin = await server.nextOrigin();
    expect((await send(origin, '/')).text).toBe('new');
    server.child.kill('SIGKILL');
    await server.exited;
    await expect(send(origin, '/')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  });
});
