import { Around, RouteError, RouteManager, Tap } from 'one-track';
import { fromKoa } from 'one-track-koa';
import { fromOpenAPI } from 'one-track-openapi';
import { describe, expect, test } from 'vitest';
import { writeFiles } from '../support/processes.js';
import { INTEGER, info, v2, v30 } from './documents.js';
import { callerOf, onKoa, routerOf, serve } from './support.js';

const GET = { get: {} };

describe('paths', () => {
  test('a literal wins over an earlier template', async () => {
    const apiDoc = v30({ '/books/{id}': GET, '/books/latest': GET });
    const handlers = {
      'GET /books/{id}': ({ id }) => `book ${id}`,
      'GET /books/latest': () => 'newest',
    };
    const router = await fromOpenAPI({ apiDoc, handlers });
    expect([
      await router.find('GET', '/books/latest'),
      await router.find('GET', '/books/1'),
    ]).toEqual(['newest', 'book 1']);
  });

  test.for([
    ['/pets/{pet-id}', '/pets/7', { 'pet-id': '7' }],
    ['/a/{1st}/{a.b}/{é "x"}', '/a/x/y/z', { '1st': 'x', 'a.b': 'y', 'é "x"': 'z' }],
    ['/jobs/{id}:cancel', '/jobs/7:cancel', { id: '7' }],
    ['/jobs:batch', '/jobs:batch', {}],
    ['/Users({id})/$count', '/Users(7)/$count', { id: '7' }],
    ['/files/*/a+b!/[x]', '/files/*/a+b!/[x]', {}],
    ['/{name}.{ext}', '/a.json', { name: 'a', ext: 'json' }],
    ['/{size}px', '/12px', { size: '12' }],
    ['/compare/{base}...{head}', '/compare/a...b', { base: 'a', head: 'b' }],
    ['/100%/a%20b', '/100%25/a%20b', {}],
    ['/', '/', {}],
  ])('%s matches %s and nothing else', async ([template, path, params]) => {
    const call = await serve(v30({ [template]: GET }));
    expect((await call(`GET ${path}`)).body.params).toEqual(params);
    expect((await call('GET /jobs/other/a+b!/x')).status).toBe(404);
  });

  const servers = (url, variables?) => ({ servers: [{ url, variables }, { url: '/other' }] });

  test.for([
    [servers('/shop/v2'), {}, '/shop/v2/x'],
    [servers('https://shop.example:8443/shop/v2/'), {}, '/shop/v2/x'],
    [servers('https://shop.example'), {}, '/x'],
    [servers('./shop'), {}, '/shop/x'],
    [servers('/'), {}, '/x'],
    [
      servers('{scheme}://{host}/{name}/v{major}', {
        name: { default: 'shop' },
        major: { default: 2 },
      }),
      {},
      '/shop/v2/x',
    ],
    [servers('{root}/v2', { root: { default: 'https://shop.example/shop' } }), {}, '/shop/v2/x'],
    [servers('localhost:3000/api'), {}, '/api/x'],
    [servers('shop.example/api?key=1'), {}, '/api/x'],
    [servers('10.0.0.1'), {}, '/x'],
    [servers('v1.0/api'), {}, '/v1.0/api/x'],
    [servers('/shop'), { versioning: 'before' }, '/v1/shop/x'],
    [servers('shop'), { versioning: 'before' }, '/v1/shop/x'],
    [servers('/a:b'), {}, '/a\\:b/x'],
    [servers('/shop'), { basePath: '' }, '/x'],
    [servers('/shop'), { basePath: '/mine/' }, '/mine/x'],
    [
      { ...servers('/shop'), info: { ...info, version: '12.3' } },
      { versioning: true },
      '/shop/v12/x',
    ],
  ])('%j with %j gives %s', async ([fields, options, path]) => {
    const router = await routerOf(v30({ '/x': GET }, fields), options);
    expect(router.routes.map((route) => route.path)).toEqual([path]);
  });

  async function served(paths) {
    const warnings = [];
    const call = await serve(v30(paths), { onWarning: (message) => warnings.push(message) });
    return { call, warnings };
  }

  test('a fragment is no part of the path', async () => {
    const { call, warnings } = await served({ '/tags/{arn}#tagKeys': GET });
    expect([(await call('GET /tags/7')).body.params, warnings]).toEqual([{ arn: '7' }, []]);
  });

  test('a template in the query of a path is a query parameter', async () => {
    const parameters = [{ name: 'term', in: 'path', required: true, schema: INTEGER }];
    const { call, warnings } = await served({ '/search?q={term}': { get: { parameters } } });
    expect((await call('GET /search?q=7')).body.query).toEqual({ q: 7 });
    expect(warnings).toEqual([
      expect.stringMatching(/^GET \/search\?q={term} is served as \/search,/),
    ]);
  });

  test('a repeated name is numbered, and both values are validated', async () => {
    const parameters = [{ name: 'id', in: 'path', schema: INTEGER }];
    const { call, warnings } = await served({ '/a/{id}/b/{id}': { get: { parameters } } });
    expect((await call('GET /a/1/b/2')).body.params).toEqual({ id: 1, id_2: 2 });
    expect((await call('GET /a/1/b/x')).status).toBe(400);
    expect(warnings).toEqual([expect.stringContaining('is served as /a/{id}/b/{id_2}')]);
  });

  test('an operation that cannot have a route is named, and the rest load', async () => {
    const { call, warnings } = await served({
      '/files#link': { get: { parameters: [{ name: 'q', in: 'query', required: true }] } },
      '/files': GET,
      '/a/{x}': GET,
      '/a/{y}': GET,
      '/b/{x}{y}': GET,
    });
    expect([(await call('GET /files')).status, (await call('GET /a/1')).status]).toEqual([
      200, 200,
    ]);
    expect(warnings).toEqual([
      'GET /files#link has no route, because GET /files matches the same requests',
      'GET /a/{y} has no route, because GET /a/{x} matches the same requests',
      expect.stringContaining('GET /b/{x}{y} has no route, because its path cannot be matched'),
    ]);
  });

  test('two versions of a document serve side by side', async () => {
    const version = (number) => {
      const apiDoc = v2(
        { '/x': { get: { operationId: 'x', summary: 'X' } } },
        { basePath: '/api', info: { version: number } },
      );
      return routerOf(apiDoc, { versioning: true }, () => number);
    };
    const router = new RouteManager(await version('1.0'), await version('v2'));
    expect([await router.find('GET', '/api/v1/x'), await router.find('GET', '/api/v2/x')]).toEqual([
      '1.0',
      'v2',
    ]);
    expect(router.routes[0].meta).toEqual({ operationId: 'x', summary: 'X' });
  });
});

test.for([
  [{ handler: {} }, 'fromOpenAPI has no option "handler"'],
  [{ validateResponses: 'yes' }, 'The option validateResponses must be true or false, not "yes"'],
  [{ formats: { a: /a/ } }, 'The option formats.a must be a function'],
  [{ defaultResponses: { error: {} } }, 'not "error"'],
  [{ options: { cache: 1 } }, 'options.cache names no plugin'],
  [{ plugins: [{ field: 'a' }] }, 'A plugin needs a field and a handler'],
  [{ plugins: [() => {}] }, 'A plugin needs a field and a handler'],
  [{ openapi: '3.0.0' }, 'fromOpenAPI({ apiDoc })'],
  [
    { apiDoc: v30({}, { info: { version: 'beta' } }), versioning: true },
    'begins with a number, not "beta"',
  ],
  [
    { apiDoc: v30({}, { servers: [{ url: '/{stage}' }] }) },
    'The server variable {stage} has no default',
  ],
])('the options %j fail at load', async ([options, message]) => {
  await expect(fromOpenAPI({ apiDoc: v30({}), ...options })).rejects.toThrow(message);
});

describe('handlers', () => {
  const twin = { operationId: 'twin' };
  const apiDoc = v30({
    '/pets/{id}': {
      get: { operationId: 'showPet' },
      put: twin,
      post: twin,
      delete: { operationId: 'constructor' },
    },
  });
  const step = () => 'ok';

  test('are a step, a method or a list, and an operation without one is a 501', async () => {
    const store = {
      name: 'store',
      find({ id }) {
        return `${this.name} ${id}`;
      },
    };
    const handlers = {
      showPet: [store, 'find'],
      'put /pets/{id}': { steps: [({ id }) => id, (id) => `put ${id}`] },
    };
    const call = callerOf(await fromOpenAPI({ apiDoc, handlers }));
    expect([(await call('GET /pets/1')).body, (await call('PUT /pets/1')).body]).toEqual([
      'store 1',
      'put 1',
    ]);
    expect((await call('DELETE /pets/1')).body).toEqual({
      code: 501,
      message: 'DELETE /pets/{id} has no handler',
    });
  });

  test.for([
    [{ show_pet: step }, 'Did you mean "showPet"?'],
    [{ 'GET /pets/:id': step }, 'Did you mean "GET /pets/{id}"?'],
    [{ nothing: step }, 'The handler "nothing" names no operation'],
    [{ showPet: [() => {}, step] }, /GET \/pets\/:id: Two functions in an array/],
    [{ showPet: undefined }, 'The handler "showPet" must be a step'],
    [{ showPet: { steps: [] } }, 'The handler "showPet" must be a step'],
    [{ showPet: step, 'GET /pets/{id}': step }, 'GET /pets/{id} has two handlers'],
    [{ twin: step }, 'stands for both PUT /pets/{id} and POST /pets/{id}'],
  ])('%o fail at load', async ([handlers, message]) => {
    await expect(fromOpenAPI({ apiDoc, handlers })).rejects.toThrow(message);
  });
});

describe('controllers', () => {
  const files = {
    'first.mjs': `import { Around } from 'one-track';
      export const shout = Around(async (next) => (await next()).toUpperCase());
      export const id = ({ id }) => id;`,
    'second.cjs':
      "module.exports = { word: 'pet', ['na' + 'me'](id) { return this.word + ' ' + id; } };",
    'class/index.js': 'module.exports = new (class { #n = 1; count() { return this.#n; } })();',
    'broken.cjs': 'throw new Error("No database");',
    'koa.cjs': `exports.stamp = async (ctx, next) => { await next(); ctx.set('x-stamp', 'seen'); };
      exports.show = async (ctx) => { ctx.status = 201; ctx.body = { id: ctx.params.id, page: ctx.query.page }; };`,
  };
  const parameters = [
    { name: 'id', in: 'path', ...INTEGER },
    { name: 'page', in: 'query', ...INTEGER },
  ];
  const load = (fields, options?) =>
    fromOpenAPI({
      apiDoc: v2({ '/pets/{id}': { get: { parameters, ...fields } } }),
      controllerDir: writeFiles(files),
      ...options,
    });
  const at = (file, handler) => ({ file, handler });

  test.for(['x-oai-middleware', 'x-oai-controller', 'x-controller'])(
    'of %s run in order, from ESM and CommonJS',
    async (field) => {
      const router = await load({
        [field]: [at('first', 'shout'), at('./first.mjs', 'id'), at('second', 'name')],
      });
      expect(await router.find('GET', '/pets/7')).toBe('PET 7');
      expect(await (await load({ [field]: at('class', 'count') })).find('GET', '/pets/7')).toBe(1);
    },
  );

  test('written as (ctx, next) run through wrap: fromKoa, and so do plugins', async () => {
    const plugins = { 'x-tag': (tag) => (ctx, next) => next(ctx.set('x-tag', tag)) };
    const router = await load(
      { 'x-tag': 'a', 'x-oai-middleware': [at('koa', 'stamp'), at('koa', 'show')] },
      { wrap: fromKoa, plugins },
    );
    const request = await onKoa(router);
    expect(await request('/pets/7?page=2')).toMatchObject({
      status: 201,
      headers: { 'x-stamp': 'seen', 'x-tag': 'a' },
      body: { id: 7, page: 2 },
    });
    expect((await request('/pets/a')).status).toBe(400);
  });

  test.for([
    [at('gone', 'id'), {}, /GET \/pets\/{id}: There is no controller file .*gone/],
    [at('first', 'nope'), {}, /first\.mjs exports no function "nope"/],
    [at('second', 'toString'), {}, 'exports no function "toString"'],
    [at('class', 'constructor'), {}, 'exports no function "constructor"'],
    [at('broken', 'id'), {}, /broken\.cjs failed to load: No database/],
    [{ file: 'first' }, {}, 'must be { file, handler }'],
    [at('first', 'id'), { controllerDir: undefined }, 'give the option controllerDir'],
    [
      at('first', 'id'),
      { handlers: { 'GET /pets/{id}': () => 1 } },
      'the document binds it to a controller',
    ],
  ])('%j with %j fails at load', async ([binding, options, message]) => {
    await expect(load({ 'x-controller': binding }, options)).rejects.toThrow(message);
  });
});

describe('plugins', () => {
  test('a cache on x-oai-cache answers after security and validation', async () => {
    function cache({ size }) {
      const answers = new Map();
      return Around(async (next, { id }) => {
        const answer = answers.get(id) ?? (await next());
        if (answers.size < size) answers.set(id, answer);
        return answer;
      });
    }
    const parameters = [{ name: 'id', in: 'path', schema: INTEGER }];
    const apiDoc = v30(
      { '/a/{id}': { get: { parameters, 'x-oai-cache': { size: 1 } } }, '/b': GET },
      {
        security: [{ key: [] }],
        components: { securitySchemes: { key: { type: 'apiKey', in: 'query', name: 'key' } } },
      },
    );
    let runs = 0;
    const call = await serve(
      apiDoc,
      { plugins: [{ 'x-oai-cache': cache }], security: { key: () => true } },
      () => ++runs,
    );
    const bodies = [];
    for (const path of ['/a/1', '/a/01', '/a/2', '/a/2', '/b', '/b'])
      bodies.push((await call(`GET ${path}?key=k`)).body);
    expect(bodies).toEqual([1, 1, 2, 3, 4, 5]);
    expect((await call('GET /a/1')).status).toBe(401);
  });

  test('are started once, then asked for each field, and run in listed order', async () => {
    const log = [];
    const note = (what) => async (context) => {
      await null;
      log.push(
        context ? `${what} ${context.operation} ${context.endpoint} ${context.field}` : what,
      );
    };
    const handler = (context) => {
      log.push(context);
      return Tap(() => log.push(`ran ${context.field}`));
    };
    const plugins = [
      {
        field: ['x-b', 'x-a'],
        init: note('init'),
        before: note('before'),
        handler,
        after: note('after'),
      },
      { field: 'tags', handler },
    ];
    const get = { tags: ['t'], 'x-a': false, 'x-b': 0 };
    const call = await serve(v30({ '/x/{id}': { get }, '/y': GET }), { plugins });
    const told = (field) => ({
      endpoint: '/x/{id}',
      field,
      fieldValue: get[field],
      operation: 'get',
      operationValue: get,
    });
    expect(log.splice(0)).toEqual([
      'init',
      ...['x-b', 'x-a'].flatMap((field) => [
        `before get /x/{id} ${field}`,
        told(field),
        `after get /x/{id} ${field}`,
      ]),
      told('tags'),
    ]);
    await call('GET /x/1');
    expect(log).toEqual(['ran x-b', 'ran x-a', 'ran tags']);
  });

  class Stamp {
    pluginName = 'stamp';
    field = 'x-a';
    #given;
    constructor(args) {
      this.#given = args;
    }
    handler() {
      return Around(() => [this.#given, this.args]);
    }
  }
  const stamp = Object.freeze({
    pluginName: 'stamp',
    field: 'x-a',
    args: 'own',
    handler() {
      return Around(() => [this.args]);
    },
  });

  test.for([
    [Stamp, {}, [undefined, undefined]],
    [[Stamp, 'listed'], {}, ['listed', 'listed']],
    [[Stamp, 'listed'], { Stamp: 'class' }, ['class', 'class']],
    [[Stamp, 'listed'], { stamp: 'name', Stamp: 'class' }, ['name', 'name']],
    [new Stamp('made'), { Stamp: 'class' }, ['made', 'class']],
    [stamp, {}, ['own']],
    [[stamp, 'listed'], {}, ['listed']],
    [[stamp, 'listed'], { stamp: false }, [false]],
  ])('get their arguments (%#)', async ([plugin, options, seen]) => {
    const router = await routerOf(v30({ '/x': { get: { 'x-a': 1 } } }), {
      plugins: [plugin],
      options,
    });
    expect(await router.find('GET', '/x')).toEqual(seen);
  });

  test.for([
    [() => {}, 'GET /x: The plugin for x-a failed: Its handler must return a step, not undefined'],
    [
      () => Promise.reject(new RouteError(400, 'Bad value')),
      'GET /x: The plugin for x-a failed: Bad value',
    ],
  ])('that give no step fail at load (%#)', async ([make, message]) => {
    await expect(
      routerOf(v30({ '/x': { get: { 'x-a': 1 } } }), { plugins: { 'x-a': make } }),
    ).rejects.toThrow(message);
  });
});
