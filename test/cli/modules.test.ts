import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '../support/concurrent.js';
import { ROOT, run, scratchFolder } from '../support/processes.js';
import { BINARY, folderWith } from './support.js';

const ESM = "import Router from 'one-track'; const router = new Router().GET('/', () => 'hi');";
const CJS = "const router = new (require('one-track').RouteManager)().GET('/', () => 'hi');";
const PATHS = '{"compilerOptions":{"paths":{"@/*":["./*"]}}}';

const binary = (args, cwd?) => run(process.execPath, [BINARY, ...args], { cwd });
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const load = (name, source) => binary([name, '/'], folderWith({ [name]: source }));

describe('the binary', () => {
  test.each([
    ['my app #1.mjs', `${ESM} console.log('loading'); export default router;`],
    ['promise.mjs', `${ESM} export default Promise.resolve(router);`],
    ['app.cjs', `${CJS} module.exports = router;`],
    ['promise.cjs', `${CJS} module.exports = Promise.resolve(router);`],
    ['compiled.cjs', `${CJS} exports.__esModule = true; exports.default = router;`],
  ])('loads %s', async (name, source) => {
    expect(await load(name, source)).toMatchObject({ code: 0, stdout: 'hi' });
  });

  test('serves a router of another installed copy', async () => {
    const cwd = folderWith({
      'app.mjs': `import Router, { Reply } from './copy/dist/index.js';
        export default new Router().GET('/', () => new Reply('hi'));`,
    });
    for (const part of ['dist', 'package.json']) {
      cpSync(join(ROOT, 'packages/core', part), join(cwd, 'copy', part), { recursive: true });
    }
    expect(await binary(['app.mjs', '/'], cwd)).toMatchObject({ code: 0, stdout: 'hi' });
    expect((await binary(['app.mjs', '/a'], cwd)).stderr).toContain('"code":404');
  });

  test.each([
    ["throw new Error('no database\\nat all');", 'Cannot load app.mjs: Error: no database'],
    ["throw 'text';", "it threw 'text'"],
    ["export default Promise.reject(new RangeError('late'));", 'RangeError: late'],
    ['export default {', 'SyntaxError'],
    ["import './nope.js';", 'Cannot find module'],
    ['export default null;', 'app.mjs exports no router by default'],
    [`${ESM} export { router as api };`, 'Add "export default api"'],
  ])('gives the cause in one line for: %s', async (source, cause) => {
    const { code, stdout, stderr } = await load('app.mjs', source);
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr).toMatch(/^one-track: .*\n$/);
    expect(stderr).toContain(cause);
  });

  test.each([
    [['nope.js', '/'], 'Cannot load nope.js: there is no such file'],
    [['packages', '/'], 'Cannot load packages: it is a folder'],
    [['--routes'], 'Name a module'],
    [['app.js', '--serve', '--cors'], 'http: { cors, bodyLimit }'],
    [[], 'Examples'],
  ])('rejects %j', async (args, text) => {
    const stderr = expect.stringContaining(text);
    expect(await binary(args)).toMatchObject({ code: 2, stdout: '', stderr });
  });

  test.each(['app.mjs', 'app.ts'])('says that %s is saved as UTF-16', async (name) => {
    expect(await load(name, utf16(`${ESM} export default router;`))).toMatchObject({
      code: 2,
      stderr: `one-track: Cannot load ${name}: it is saved as UTF-16. Save it as UTF-8\n`,
    });
  });

  test('says so when a route can never respond', async () => {
    const source = `${ESM} export default new Router().GET('/', () => new Promise(() => {}));`;
    const stderr = expect.stringContaining('nothing will ever settle');
    expect(await load('app.mjs', source)).toMatchObject({ code: 1, stderr });
  });

  test('lets what the module logged drain before it exits', async () => {
    const { stderr } = await load(
      'app.mjs',
      `${ESM} console.log('x'.repeat(2e6)); export default router;`,
    );
    expect(stderr).toHaveLength(2e6 + 1);
  });

  test('prints its help and version, and runs as a program of its own', async () => {
    const stdout = expect.stringContaining('one-track app.js /users/7');
    expect(await binary(['nope.js', '--help'])).toMatchObject({ code: 0, stdout });
    expect((await run(BINARY, ['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+/);
  });
});

describe('a TypeScript module', () => {
  test.each([
    ['app.mts', `${ESM} export default router as object;`],
    ['app.cts', `${CJS} export = router as object;`],
    ['promise.ts', `${ESM} enum A { a } export default await Promise.resolve(router);`],
  ])('loads as %s', async (name, source) => {
    expect(await load(name, source)).toMatchObject({ code: 0, stdout: 'hi' });
  });

  test('loads before and after jiti has run the same file by itself', async () => {
    const cwd = folderWith({ 'app.ts': `${ESM} enum A { a } export default router;` });
    const jiti = () => run(join(ROOT, 'node_modules/.bin/jiti'), ['app.ts'], { cwd });
    expect(await jiti()).toMatchObject({ code: 0 });
    expect(await binary(['app.ts', '/'], cwd)).toMatchObject({ code: 0, stdout: 'hi' });
    expect(await jiti()).toMatchObject({ code: 0 });
  });

  test('may have decorators, enums, aliases and imports of .js, and runs once', async () => {
    const cwd = folderWith({
      'package.json': '{"type":"module"}',
      'tsconfig.json': PATHS,
      'size.ts': "export enum Size { Large = 'large' } export type Unused = 1;",
      'cups.ts': `import { Get, Query } from 'one-track-decorators';
        import { Size, Unused } from '@/size';
        export class Cups {
          size = Size.Large;
          @Get('cups', '/all') @Query({ count: { type: 'integer' } })
          list(_params, _headers, _body, { query }): object { return [query.count, this.size]; }
        }`,
      'app.ts': `import { fromControllers } from 'one-track-decorators';
        import { Cups } from './cups.js';
        console.log('loading');
        export default fromControllers([Cups]);`,
    });
    expect(await binary(['app.ts', 'cups', '--count', '2'], cwd)).toMatchObject({
      code: 0,
      stdout: '[2,"large"]\n',
      stderr: 'loading\n',
    });
  });

  test.each([
    [`\ufeff// Aliases\r\n${PATHS.replace(/}$/, ',}')}\r\n`, 'hi', /^$/],
    [utf16(PATHS), '', /Cannot find module '@\/router'.*tsconfig\.json is saved as UTF-16/],
    [
      '{"extends":"./base.json"}',
      '',
      /^one-track: Cannot read .*tsconfig\.json: .*base\.json.*\n$/,
    ],
  ])(
    'reads tsconfig.json as editors save it, or says why not: case %#',
    async (tsconfig, stdout, message) => {
      const cwd = folderWith({
        'tsconfig.json': tsconfig,
        'router.ts': `${ESM} export default router;`,
        'app.ts': "export { default } from '@/router';",
      });
      const stderr = expect.stringMatching(message);
      expect(await binary(['app.ts', '/'], cwd)).toMatchObject({ stdout, stderr });
    },
  );

  test.each([
    [
      'const a: number = ;',
      /^one-track: Cannot load app.ts: .*Unexpected token.*app\.ts:1:18\)\n$/,
    ],
    [
      "console.log('once' as string);\nJSON.parse('{');",
      /^once\none-track: .*SyntaxError.*app\.ts:2:/,
    ],
    ["export const a: string = '';", /exports no router by default/],
  ])('reports the error in %j', async (source, message) => {
    const stderr = expect.stringMatching(message);
    expect(await load('app.ts', source)).toMatchObject({ code: 2, stderr });
  });
});

describe('a package that is not installed', () => {
  function installedAlone() {
    const cwd = scratchFolder();
    writeFileSync(
      join(cwd, 'app.mjs'),
      `${ESM} export default router.GET('hello', '/a', () => 1);`,
    );
    for (const [from, name] of [
      ['packages/core', 'one-track'],
      ['packages/cli', 'one-track-cli'],
      ['node_modules/path-to-regexp', 'path-to-regexp'],
    ]) {
      const filter = (path) => !path.endsWith('/src');
      cpSync(join(ROOT, from), join(cwd, 'node_modules', name), { recursive: true, filter });
    }
    const bin = 'node_modules/one-track-cli/bin/one-track.js';
    return (...args) =>
      run(process.execPath, [bin, 'app.mjs', ...args], { cwd, env: { NODE_PATH: '' } });
  }

  test('is named when a flag or a command needs it, and is not needed otherwise', async () => {
    const oneTrack = installedAlone();
    expect(await oneTrack('a')).toMatchObject({ code: 0, stdout: '1\n' });
    expect((await oneTrack('--help')).stdout).toMatch(/^ {2}hello +GET \/a$/m);
    for (const [args, message] of [
      [['hello'], 'needs one-track-openapi. Install one-track-openapi from the same source'],
      [['--openapi'], '--openapi needs one-track-openapi'],
      [['--serve', '--port', '0'], '--serve needs one-track-node'],
      [['--mcp'], '--mcp needs one-track-mcp'],
      [['--work', 'a', '--nats', 'nats://'], 'Run: npm install @nats-io/transport-node@~3.3'],
    ]) {
      const stderr = expect.stringContaining(message);
      expect(await oneTrack(...args)).toMatchObject({ code: 2, stdout: '', stderr });
    }
  });
});

describe('run', () => {
  const own = (call, args = []) => {
    const source = `${ESM} import { run } from 'one-track-cli'; console.log(' exit', await ${call});`;
    return run(process.execPath, ['tool.mjs', ...args], {
      cwd: folderWith({ 'tool.mjs': source }),
    });
  };

  test.each([
    [['/'], /^hi exit 0\n$/],
    [['/a'], /^ exit 1\n$/],
    [['--nope'], /^ exit 2\n$/],
    [['--help'], /^Usage\n {2}tool\.mjs \[METHOD\] PATH.* exit 0\n$/s],
  ])('resolves to the exit code of %j, and leaves the process running', async (args, printed) => {
    const { code, stdout } = await own('run(router)', args);
    expect([code, stdout]).toEqual([0, expect.stringMatching(printed)]);
  });

  test.each([
    ['run({}, [])', 'run takes a RouteManager'],
    ["run(router, 'GET /')", 'a list of strings'],
  ])('rejects %s', async (call, message) => {
    expect((await own(call)).stderr).toContain(message);
  });
});
