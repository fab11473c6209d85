import RouteManager, { Around, GET, Reply, RouteError, Send, Tap } from 'one-track';
import { describe, expect, test, vi } from 'vitest';

const list = (...args) => ({ args });
const later =
  (step) =>
  async (...args) =>
    step(...args);

// The runner has a path for steps that answer at once, and another once a promise has appeared.
describe.each([
  ['synchronous', (step) => step],
  ['asynchronous', later],
])('%s steps', (_name, as) => {
  const call = (...steps) => new RouteManager().GET('/:id', ...steps).find(GET, '/7', 'a', 'b');

  test('the first gets params and the arguments of find', async () => {
    expect(await call(as(list))).toEqual({ args: [{ id: '7' }, 'a', 'b'] });
  });

  test.each([
    [
      [1, 2],
      [1, 2],
    ],
    [[[1, 2]], [[1, 2]]],
    [[], []],
    [undefined, [undefined]],
    [null, [null]],
    ['text', ['text']],
  ])('a result of %j gives the arguments %j', async (result, args) => {
    expect(
      await call(
        as(() => result),
        list,
      ),
    ).toEqual({ args });
  });

  test('the last result is the answer as it is', async () => {
    const rows = Array(500_000).fill(0);
    expect(
      await call(
        as(() => 1),
        as(() => rows),
      ),
    ).toBe(rows);
  });

  test('an array too long to spread says what to do', async () => {
    await expect(
      call(
        as(() => Array(500_000)),
        list,
      ),
    ).rejects.toThrow('return [rows]');
    expect(
      (
        await call(
          as(() => Array(10_000)),
          list,
        )
      ).args,
    ).toHaveLength(10_000);
  });

  test('what is thrown rejects untouched, and stops the pipeline', async () => {
    const thrown = { code: 401, message: 'no' };
    const after = vi.fn();
    await expect(
      call(
        as(() => {
          throw thrown;
        }),
        after,
      ),
    ).rejects.toBe(thrown);
    expect(after).not.toHaveBeenCalled();
  });

  test('a Reply ends the pipeline, from a step, a Tap or a translator', async () => {
    const reply = new Reply('early');
    const early = as(() => reply);
    for (const step of [early, Tap(early), Send(early).to(list)]) {
      expect(await call(step, list)).toBe(reply);
    }
  });

  test('Send spreads the translation into the target', async () => {
    expect(await call(Send(as((params, a) => [a, params.id])).to(as(list)))).toEqual({
      args: ['a', '7'],
    });
    expect(await call(Send(as(() => 'one')).to(as(list)))).toEqual({ args: ['one'] });
  });

  test('Tap leaves the arguments and the running value', async () => {
    const tap = Tap(as(() => 'ignored'));
    expect(
      await call(
        as(() => [1, 2]),
        tap,
        list,
      ),
    ).toEqual({ args: [1, 2] });
    expect(
      await call(
        as(() => [1]),
        tap,
        tap,
      ),
    ).toEqual([1]);
    expect(await call(tap)).toBeUndefined();
    expect(await call(Tap(Send(as(() => 1)).to(as(() => 2))), list)).toEqual({
      args: [{ id: '7' }, 'a', 'b'],
    });
  });

  test('a Tap that returns a RouteError refuses with it', async () => {
    const error = new RouteError(401);
    await expect(call(Tap(as(() => error)), list)).rejects.toBe(error);
  });

  test('Around runs the rest with the same or other arguments', async () => {
    const start = as(() => [1, 2]);
    expect(
      await call(
        start,
        Around((next) => next()),
        as(list),
      ),
    ).toEqual({ args: [1, 2] });
    expect(
      await call(
        start,
        Around((next, a, b) => next(b, a)),
        as(list),
      ),
    ).toEqual({ args: [2, 1] });
    expect(
      await call(
        start,
        Around((next) => next.initial),
        list,
      ),
    ).toEqual([{ id: '7' }, 'a', 'b']);
  });

  test('Around may retry, and receives a Reply', async () => {
    const flaky = vi
      .fn()
      .mockImplementationOnce(() => {
        throw new Error('once');
      })
      .mockReturnValue(new Reply('done'));
    const retry = Around(async (next) => (await next().catch(() => next())).body);
    expect(
      await call(
        as(() => 1),
        retry,
        as(flaky),
        list,
      ),
    ).toBe('done');
    expect(flaky.mock.calls).toEqual([[1], [1]]);
  });

  test('an Around at the end gets the running value, but never the arguments of the call', async () => {
    expect(
      await call(
        as(() => 2),
        Around((next) => next()),
      ),
    ).toBe(2);
    expect(
      await call(
        as(() => 2),
        Around((next, n) => next(n * 2)),
        Tap(list),
      ),
    ).toBe(4);
    expect(
      await call(
        Around((next, ...args) => next(...args)),
        Tap(as(list)),
      ),
    ).toBeUndefined();
  });
});

describe('scopes', () => {
  class Counter {
    static start = 5;
    static first() {
      // biome-ignore lint/complexity/noThisInStatic: the test is about `this`
      return this.start;
    }
    #count = 1;
    read() {
      return this.#count;
    }
  }
  const call = (step) => new RouteManager().GET('/', step).find(GET, '/');

  test('a pair runs with its scope, wherever a step can stand', async () => {
    const counter = new Counter();
    for (const pair of [
      [counter, 'read'],
      [counter, counter.read],
    ]) {
      expect(await call(pair)).toBe(1);
      expect(await call(Send(pair).to((n) => n + 1))).toBe(2);
      expect(await call(Send(() => []).to(pair))).toBe(1);
      expect(await call(Around(pair))).toBe(1);
    }
    expect(await call([Counter, Counter.first])).toBe(5);
  });

  test('a name is looked up at each call', async () => {
    const scope = { read: () => 'old' };
    const router = new RouteManager().GET('/', [scope, 'read']);
    await router.find(GET, '/');
    scope.read = () => 'new';
    expect(await router.find(GET, '/')).toBe('new');
  });

  test('an unscoped step has no this', async () => {
    function own() {
      return { scope: this };
    }
    for (const step of [own, Send(() => 1).to(own), Around(own)])
      expect((await call(step)).scope).toBeUndefined();
  });
});

test('a Send is also an ordinary function that returns a promise', async () => {
  const add = Send((text) => text.split('+').map(Number)).to((a, b) => a + b);
  await expect(add('1+2')).resolves.toBe(3);
  await expect(add()).rejects.toThrow(TypeError);
});

test('any thenable is awaited', async () => {
  // biome-ignore lint/suspicious/noThenProperty: query builders look like this
  const query = { then: (resolve) => resolve([1, 2]) };
  expect(await new RouteManager().GET('/', () => query, list).find(GET, '/')).toEqual({
    args: [1, 2],
  });
});
