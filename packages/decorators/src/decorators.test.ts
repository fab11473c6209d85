import Joi from 'joi';
import RouteManager, { Around, Reply, RouteError, respond, Tap } from 'one-track';
import validate from 'one-track-validate';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import {
  Body,
  Controller,
  Delete,
  Description,
  fromControllers,
  Get,
  Headers,
  Params,
  Patch,
  Post,
  Put,
  Query,
  Responses,
  Summary,
  Tags,
  toDecorator,
  Use,
  UseAfter,
  UseBefore,
} from './index.js';

const table = (router) => router.routes.map(({ method, path }) => `${method} ${path}`);
const get = (router, path, headers?) =>
  respond(router, { method: 'GET', path, headers }, { onError() {} });

describe('routes', () => {
  test('are ordinary routes, with names and meta', async () => {
    @Controller('/shops/:shop', { role: 'clerk' })
    @Tags('shop')
    @Summary('Any')
    class Pets {
      @Get() list() {}
      @Get('pet', '/:id', { deprecated: true })
      @Summary('One')
      @Description('A pet')
      @Tags(['pets'], 'shop')
      find(params) {
        return params;
      }
      @Post('/') @Put('/:id') @Patch(':id') save() {}
      @Delete('/:id') remove = () => 'gone';
    }
    const router = new RouteManager().use('/v1', await fromControllers(Pets));
    expect(table(router)).toEqual([
      'GET /v1/shops/:shop',
      'GET /v1/shops/:shop/:id',
      'POST /v1/shops/:shop',
      'PUT /v1/shops/:shop/:id',
      'PATCH /v1/shops/:shop/:id',
      'DELETE /v1/shops/:shop/:id',
    ]);
    expect(router.route('pet').meta).toEqual({
      role: 'clerk',
      tags: ['shop', 'pets'],
      summary: 'One',
      description: 'A pet',
      deprecated: true,
    });
    expect(await router.find('GET', router.url('pet', 'a', 7))).toEqual({ shop: 'a', id: '7' });
    expect(await router.find('DELETE', '/v1/shops/a/7')).toBe('gone');
  });

  test('run on the instance that was given, private members too', async () => {
    class Counter {
      #count;
      constructor(start) {
        this.#count = start;
      }
      @Post('/') add() {
        return ++this.#count;
      }
      // biome-ignore lint/correctness/noUnusedPrivateClassMembers: its decorator calls it
      @Get('/') #read() {
        return this.#count;
      }
    }
    const counter = new Counter(10);
    const [a, b] = [await fromControllers([counter]), await fromControllers(new Counter(20))];
    await a.find('POST', '/');
    expect([await a.find('GET', '/'), await b.find('GET', '/')]).toEqual([11, 20]);
    vi.spyOn(counter, 'add').mockReturnValue(0);
    expect(await a.find('POST', '/')).toBe(0);
  });

  test('are inherited, and a subclass changes neither its base nor its siblings', async () => {
    const ran = [];
    const log = (name) => () => void ran.push(name);
    @Controller('/base')
    @Use(log('base'))
    class Base {
      @Get('/a') @Use(log('base a')) a() {
        return 'base';
      }
      @Get('/b') @Use(log('base b')) b() {}
      @Get('/c') @Use(log('base c')) c() {}
    }
    @Controller('/sub')
    @Use(log('sub'))
    class Sub extends Base {
      a() {
        return 'sub';
      }
      @Use(log('sub b')) b() {}
      @Get('/new') c() {}
    }
    class Plain extends Base {}
    const router = await fromControllers([Sub, Plain]);
    const trace = async (path) => [await router.find('GET', path), ...ran.splice(0)];
    expect(table(router).join()).toBe(
      'GET /sub/a,GET /sub/b,GET /sub/new,GET /base/a,GET /base/b,GET /base/c',
    );
    expect(await trace('/sub/a')).toEqual(['sub', 'base', 'sub', 'base a']);
    expect(await trace('/sub/b')).toEqual([undefined, 'base', 'sub', 'base b', 'sub b']);
    expect(await trace('/sub/new')).toEqual([undefined, 'base', 'sub']);
    expect(await trace('/base/a')).toEqual(['base', 'base', 'base a']);
  });

  test("keep their guards when another library's decorator replaces the method or the class", async () => {
    const loud = (method) => () => `${method()}!`;
    const extended = (type) => class extends type {};
    @extended
    @Controller('/a')
    class Shout {
      @Get() @loud @Query({ key: { type: 'string', required: true } }) say() {
        return 'hi';
      }
    }
    const router = await fromControllers(Shout);
    expect([(await get(router, '/a')).status, (await get(router, '/a?key=1')).body]).toEqual([
      400,
      'hi!',
    ]);
  });
});

describe('steps', () => {
  test('run in their full order', async () => {
    const ran = [];
    const log = (name) => () => void ran.push(name);
    const Mark = toDecorator({ name: 'Mark', middleware: log });
    const page = z.string().refine(() => ran.push('Query'));
    @UseAfter(log('class after 1'))
    @Use(log('class use 1'), log('class use 2'))
    @Mark('class mark 1')
    @UseBefore(log('class before 1'))
    @Controller()
    @UseBefore(log('class before 2'))
    @Mark('class mark 2')
    @UseAfter(log('class after 2'))
    class Ordered {
      @UseAfter(log('after 1'))
      @Use(log('use 1'))
      @Mark('mark 1')
      @Mark('mark 2')
      @UseBefore(log('before 1'))
      @Query({ page })
      @Get()
      @Mark('mark 3')
      @UseBefore(log('before 2'))
      @Use(log('use 2'))
      @UseAfter(log('after 2'))
      run() {
        ran.push('method');
      }
    }
    await get(await fromControllers(Ordered), '/?page=1');
    expect(ran).toEqual([
      ...[
        'class before 1',
        'class before 2',
        'class mark 1',
        'class mark 2',
        'class use 1',
        'class use 2',
      ],
      ...['before 1', 'before 2', 'mark 1', 'mark 2', 'Query', 'mark 3', 'use 1', 'use 2'],
      ...['method', 'after 1', 'after 2', 'class after 1', 'class after 2'],
    ]);
  });

  test('before the method follow the rules of use()', async () => {
    const refuse = () => Promise.reject(new RouteError(401));
    class Guarded {
      @Get('/args')
      @Use(
        Tap(() => true),
        () => ['a', 'b'],
      )
      args(...args) {
        return args;
      }
      @Get('/around') @Use(Around(async (next) => (await next()) + 1)) around() {
        return 1;
      }
      @Get('/reply') @UseBefore(() => new Reply('early')) reply() {}
      @Get('/thrown') @UseBefore([{ refuse }, 'refuse']) thrown() {}
      @Get('/false') @UseBefore(() => false) no() {}
    }
    const router = await fromControllers(Guarded);
    const outcomes = router.routes.map(async ({ path }) => {
      const { status, body } = await get(router, path);
      return status === 200 ? body : status;
    });
    expect(await Promise.all(outcomes)).toEqual([['a', 'b'], 2, 'early', 401, 500]);
  });

  test.for([
    ['as they are', undefined],
    [
      'wrapped',
      (fn) =>
        (...args) =>
          fn(...args),
    ],
  ])('after the method get its answer whole, %s', async ([, wrap]) => {
    const seen = vi.fn();
    const reply = new Reply('made', { status: 201 });
    @UseAfter(Tap(seen))
    class Lists {
      @Get('/list')
      @UseAfter(
        (rows) => rows.map((n) => n * 2),
        () => {},
      )
      list() {
        return [1, 2];
      }
      @Get('/null') @UseAfter(() => null) none() {
        return 1;
      }
      @Get('/reply') reply() {
        return reply;
      }
    }
    const router = await fromControllers(Lists, { wrap });
    const answers = [];
    for (const { path } of router.routes) answers.push(await router.find('GET', path));
    expect(answers).toEqual([[2, 4], null, reply]);
    expect(seen.mock.calls).toEqual([[[2, 4]], [null], [reply]]);
  });

  test('decoratorHandlers replace built-in steps, and wrap leaves them alone', async () => {
    const schema = { page: { type: 'integer', minimum: 1 } };
    const Query_ = vi.fn(() => (params) => [{ ...params, own: true }]);
    class Own {
      @Get() @Query(schema) list(params) {
        return params;
      }
      @Get('/wrong') @Responses({ 200: z.string() }) wrong() {
        return 1;
      }
    }
    const wrap = vi.fn((fn) => fn);
    const decoratorHandlers = { Query: Query_, Responses: validate };
    const router = await fromControllers(Own, { wrap, decoratorHandlers });
    expect((await get(router, '/?page=x')).body).toEqual({ own: true });
    expect((await get(router, '/wrong')).status).toBe(500);
    expect(Query_.mock.calls).toEqual([[schema]]);
    expect(wrap.mock.calls.map(([fn]) => fn.name)).toEqual(['list', 'wrong']);
  });
});

describe('checks', () => {
  class Orders {
    @Post('/:id')
    @Params({ id: { type: 'integer' } })
    @Query({
      dry: { type: 'boolean', default: false },
      n: { type: 'array', items: { type: 'number' }, default: [] },
      sort: { type: 'string', enum: ['up', 'down'] },
    })
    @Responses({ 200: 'Saved' })
    @Headers({ 'X-Shop': Joi.number().required() })
    @Body({
      qty: { type: 'integer', required: true },
      note: z.string().optional(),
      to: { type: 'object', properties: { city: { type: 'string', required: true } } },
    })
    save({ id }, headers, body, { query }) {
      const seen = { id, shop: headers['x-shop'], body, query: structuredClone(query) };
      query.n.push('changed');
      return seen;
    }
  }
  const post = async (path, body, type = 'application/json', shop = '3') => {
    const headers = { 'content-type': type, 'x-shop': shop };
    return (await respond(await fromControllers(Orders), { method: 'POST', path, headers, body }))
      .body;
  };

  test('read a number that begins with a point', async () => {
    expect((await post('/7?n=.5', { qty: 2 })).query.n).toEqual([0.5]);
  });

  test('do not take a file for an object', async () => {
    const form = { qty: '2', to: new File(['a'], 'a.txt') };
    expect((await post('/7', form, 'multipart/form-data')).details).toEqual([
      { in: 'body', path: '/to', message: 'must be an object' },
    ]);
  });

  test('convert text, and give each call its own defaults', async () => {
    expect(await post('/7?dry=true&n=1.5', { qty: 2 })).toEqual({
      id: 7,
      shop: 3,
      body: { qty: 2 },
      query: { dry: true, n: [1.5] },
    });
    await post('/7', { qty: 2 });
    expect((await post('/7', { qty: 2 })).query).toEqual({ dry: false, n: [] });
  });

  test('convert the fields of a form, but not those of JSON', async () => {
    expect((await post('/7', { qty: '2' }, 'application/x-www-form-urlencoded')).body).toEqual({
      qty: 2,
    });
    expect((await post('/7', { qty: '2' })).details).toEqual([
      { in: 'body', path: '/qty', message: 'must be an integer' },
    ]);
  });

  test('report their problems together', async () => {
    const { details } = await post('/x?dry=1&n=1&n=&sort=left', { to: {} }, undefined, 'x');
    expect(details.map((problem) => `${problem.in} ${problem.path} ${problem.message}`)).toEqual([
      'params /id must be an integer',
      'query /dry must be true or false',
      'query /n/1 must be a number',
      'query /sort must be one of up, down',
      'headers /x-shop "X-Shop" must be a number',
      'body /qty is required',
      'body /to/city is required',
    ]);
  });

  test.each(['9007199254740993', '1.5', '0x10', '%20', '1e999'])(
    '%s is not an integer',
    async (id) => {
      expect((await post(`/${id}`, { qty: 1 })).details[0].path).toBe('/id');
    },
  );

  test("take validate's config, and may stand on a class", async () => {
    @Headers({ key: { type: 'string', required: true } }, { httpErrorCode: 401 })
    @Query({}, { denyUnknown: ['query'] })
    class Strict {
      @Get() list() {}
    }
    const router = await fromControllers(Strict);
    const key = { key: 'k' };
    const answers = [
      await get(router, '/'),
      await get(router, '/?a=1', key),
      await get(router, '/', key),
    ];
    expect(answers.map(({ status }) => status)).toEqual([401, 400, 204]);
  });
});

describe('mistakes', () => {
  const Cache = toDecorator({ name: 'Cache', middleware: () => () => {}, maxDecorate: 2 });

  test('exceeding maxDecorate names the decorator and the method', () => {
    @Cache()
    class Fine {
      @Get('/a') @Cache() @Cache() a() {}
      @Get('/b') @Cache() b() {}
    }
    expect(() => {
      class Pets extends Fine {
        @Get() @Cache() @Cache() @Cache() list() {}
      }
      return Pets;
    }).toThrow('@Cache on the method list: It may stand there 2 times at most');
  });

  const on = (decorator) => () => {
    class Pets {
      @Get() @decorator list() {}
    }
    return Pets;
  };
  const Broken = toDecorator({ name: 'Broken', middleware: () => undefined });

  test.each([
    [on(Get), '@Get needs its parentheses'],
    [on(Get(7)), '@Get on the method list: The path must be a string'],
    [on(Get('/:id?')), 'Pets.list: GET /:id?: '],
    [on(Controller()), '@Controller on the method list: It belongs on a class'],
    [on(Tags(1)), 'The tag must be a string'],
    [on(Use()), 'Give a step'],
    [on(Use('/path')), 'Pets.list: @Use: A step is a function'],
    [on(UseAfter(undefined)), 'Pets.list: @UseAfter: A step is a function'],
    [on(Broken()), 'Pets.list: @Broken: A step is a function'],
    [on(Query(undefined)), 'Give a schema'],
    [on(Query({ a: 'string' })), 'Pets.list: @Query: a: Give a Standard Schema, or a type of'],
    [on(Query({ a: { type: 'string', requried: true } })), 'a: Unknown key "requried"'],
    [on(Query({ a: { type: 'integer', default: '1' } })), 'a: The default must be an integer'],
    [on(Query({ a: { type: 'array', enum: ['x'] } })), 'a: Put enum in the items'],
    [on(Body({ a: { type: 'array', items: z.string() } })), 'a: items: Inside the short form'],
    [on(Responses({ ok: 'Fine' })), 'Pets.list: @Responses: ok: Use a status'],
    [
      () => {
        class Pets {
          @Summary('List') list() {}
        }
        return Pets;
      },
      'Pets.list: It has decorators, but no @Get',
    ],
    [
      () => {
        class Pets {
          @Get() list = 1;
        }
        return Pets;
      },
      'Pets.list: It is not a function',
    ],
    [
      () =>
        class {
          @Get() get list() {
            return 1;
          }
        },
      '@Get on the getter list: It belongs on a method',
    ],
    [
      () =>
        class {
          a = 1;
          @Get() static list() {}
        },
      'remove static',
    ],
    [
      () => {
        class Pets {
          constructor(readonly store) {}
          @Get() list() {}
        }
        return Pets;
      },
      'give an instance: new Pets(',
    ],
    [() => class Empty {}, 'Empty has no route'],
    [() => [undefined], 'Give a class, an instance'],
    [() => ({ directory: '.' }), 'Give a class, an instance'],
  ])('are named: %#', async (make, message) => {
    await expect(async () => fromControllers(make())).rejects.toThrow(message);
  });

  test.each([
    [() => fromControllers([], { prefix: '/a' }), 'Unknown option "prefix"'],
    [() => fromControllers([], class {}), 'Give several controllers as one list'],
    [() => fromControllers([], { wrap: true }), 'wrap must be a function'],
    [
      () => fromControllers([], { decoratorHandlers: { query() {} } }),
      'Unknown decorator handler "query"',
    ],
    [() => toDecorator({ middleware() {} }), 'name must be a string'],
    [() => toDecorator({ name: 'A' }), 'middleware must be a function'],
    [() => toDecorator({ name: 'A', middleware() {}, max: 1 }), 'Unknown option "max"'],
    [() => toDecorator({ name: 'A', middleware() {}, maxDecorate: 0 }), 'maxDecorate must be'],
  ])('in options are named: %#', async (action, message) => {
    await expect(async () => action()).rejects.toThrow(message);
  });
});
