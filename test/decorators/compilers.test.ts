import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, run, writeFiles } from '../support/processes.js';
import { COMPILERS } from '../types/compilers.js';

const SOURCES = {
  'controllers/base.ts': `
    import { Get, Use } from 'one-track-decorators';

    export const ran: string[] = [];
    export const log = (name: string) => () => void ran.push(name);

    @Use(log('base'))
    export abstract class Base {
      abstract label: string;
      @Get('/label') show() { return this.label; }
    }`,
  'controllers/shop/pets.ts': `
    import { Body, Controller, Get, Params, Post, Responses, toDecorator, UseAfter } from 'one-track-decorators';
    import { Base, log } from '../base.js';

    const Mark = toDecorator({ name: 'Mark', middleware: log, maxDecorate: 2 });

    @Controller('/pets')
    export class Pets extends Base {
      label = 'pets';
      readonly #names: string[];
      constructor(names: string[]) { super(); this.#names = names; }

      @Get('/:id') @Mark('one') @Params({ id: { type: 'integer' } }) @Mark('two')
      @Responses({ 200: { description: 'Its name', schema: { name: { type: 'string' } } }, 404: 'None' })
      @UseAfter((name) => ({ name }))
      find({ id }: { id: number }) { return this.#names[id + 1]; }

      @Post() @Body({ name: { type: 'string', required: true } })
      add = () => this.#names.length;
    }
    export const pets = new Pets(['Tom', 'Rex']);`,
  'controllers/legacy.cts': `
    import decorators = require('one-track-decorators');

    @decorators.Controller('/old')
    class Old { @decorators.Get() show() { return 'CommonJS'; } }
    export = { Old };`,
  'controllers/pets.test.ts': "throw new Error('A test is not a controller');\nexport {};",
  'main.ts': `
    import { respond } from 'one-track';
    import { fromControllers, Get, Summary } from 'one-track-decorators';
    import { ran } from './controllers/base.js';

    const router = await fromControllers({ dir: new URL('controllers', import.meta.url) });
    const call = async (method: string, path: string) => (await respond(router, { method, path })).body;
    let mistake: unknown;
    try {
      class Twice { @Get() @Summary('a') @Summary('b') list() {} }
    } catch (error) {
      mistake = (error as Error).message;
    }
    console.log(JSON.stringify({
      routes: router.routes.map(({ method, path }) => method + ' ' + path),
      found: [await call('GET', '/pets/0'), ...ran],
      answers: [await call('GET', '/pets/label'), await call('GET', '/old'), await call('POST', '/pets')],
      mistake,
    }));`,
};

test.for(
  COMPILERS.flatMap((compiler) =>
    [false, true].map((experimentalDecorators) => ({ ...compiler, experimentalDecorators })),
  ),
)(
  'the output of TypeScript $version runs, with experimentalDecorators $experimentalDecorators',
  { timeout: 120_000 },
  async ({ compile, experimentalDecorators }) => {
    const compilerOptions = {
      target: 'es2022',
      // The only one in which TypeScript 5 lets a CommonJS file require an ES module.
      module: 'nodenext',
      strict: true,
      skipLibCheck: true,
      declaration: true,
      types: [],
      experimentalDecorators,
    };
    const cwd = writeFiles({
      ...SOURCES,
      'package.json': { type: 'module' },
      'tsconfig.json': { compilerOptions },
    });
    symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));

    expect(await compile(cwd, [])).toBe('');
    const { stdout, stderr, code } = await run(process.execPath, ['main.js'], { cwd });
    expect(code, stderr).toBe(0);
    expect(JSON.parse(stdout)).toEqual({
      routes: ['GET /old', 'GET /pets/label', 'GET /pets/:id', 'POST /pets'],
      found: [{ name: 'Rex' }, 'base', 'one', 'two'],
      answers: [
        'pets',
        'CommonJS',
        {
          code: 400,
          message: 'Invalid request',
          details: [{ in: 'body', path: '/name', message: 'is required' }],
        },
      ],
      mistake: '@Summary on the method list: It may stand there once at most',
    });
  },
);

test.for([
  [{}, /^No module in .* exports a class with @Controller/],
  [
    { 'pets.mjs': '@Controller() export class Pets {}' },
    /^Cannot load .*pets\.mjs: .* Are its decorators compiled\?/,
  ],
])('a folder without a usable controller is refused: %#', async ([files, message]) => {
  const dir = writeFiles(files);
  const script = `
    import { fromControllers } from 'one-track-decorators';
    await fromControllers({ dir: process.argv[1] }).catch((error) => console.log(error.message));`;
  const { stdout } = await run(process.execPath, ['--input-type=module', '-e', script, dir]);
  expect(stdout).toMatch(message);
});
