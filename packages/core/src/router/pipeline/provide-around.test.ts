import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  Around,
  Only,
  Provide,
  Reply,
  RouteError,
  RouteManager,
  respond,
  Tap,
} from '../../index.js';

async function run(...steps) {
  const onError = vi.fn();
  const router = new RouteManager().GET('/', ...steps);
  const { status, body, cause } = await respond(router, { method: 'GET', path: '/' }, { onError });
  return { status, body, cause };
}

describe('Provide.around', () => {
  const transaction = (log) =>
    Provide.around(async (next) => {
      try {
        const result = await next({ tx: 7 });
        log.push('commit');
        return result;
      } catch (error) {
        log.push('rollback');
        throw error;
      }
    });

  test.each([
    ['a value', (...args) => args[3].state, 200, 'commit'],
    ['nothing', () => {}, 204, 'commit'],
    ['a redirect', () => new Reply(undefined, { status: 303 }), 303, 'commit'],
    ['a throw', () => Promise.reject(new RouteError(409)), 409, 'rollback'],
    ['a returned error', () => new Error('no'), 500, 'rollback'],
    ['a Reply of 409', () => new Reply('taken', { status: 409 }), 409, 'rollback'],
    ['a Response of 422', () => new Response('no', { status: 422 }), 422, 'rollback'],
    ['an error in a Reply', () => new Reply(new RouteError(403)), 403, 'rollback'],
    ['a value that JSON cannot hold', () => ({ id: 1n }), 500, 'rollback'],
  ])('%s', async (_what, handler, status, outcome) => {
    const log = [];
    expect([(await run(transaction(log), handler)).status, log]).toEqual([status, [outcome]]);
  });

  test('an enclosing Around may still make a value sendable', async () => {
    const log = [];
    const convert = Around(async (next) => Object.fromEntries(await next()));
    const { body } = await run(convert, transaction(log), () => new Map([['a', 1]]));
    expect([body, log]).toEqual([{ a: 1 }, ['commit']]);
  });

  test('a wrapper that returns nothing keeps the outcome of the rest, also a failure that it caught', async () => {
    const silent = Provide.around((next) =>
      next().then(
        () => {},
        () => {},
      ),
    );
    expect(await run(silent, () => 'ok')).toMatchObject({ status: 200, body: 'ok' });
    expect(await run(silent, () => new Reply('no', { status: 409 }))).toMatchObject({
      status: 409,
      body: 'no',
    });
    expect(
      (
        await run(
          Provide.around(async () => {}),
          () => 'ok',
        )
      ).cause.message,
    ).toContain('must call next');
  });

  test.each([
    [Object.assign(new Error('commit failed'), { status: 404 }), 500],
    [new RouteError(409), 409],
  ])('a commit that fails with %s is a %i', async (error, status) => {
    const failing = Provide.around((next) => next().then(() => Promise.reject(error)));
    expect((await run(failing, () => 'ok')).status).toBe(status);
  });
});

test('a Tap that returns a function gives one warning, and continues', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const requireRole = (_role) => () => {};
  for (const _request of [1, 2]) expect((await run(Tap(requireRole), () => 'ok')).body).toBe('ok');
  expect(warn.mock.calls).toEqual([
    [expect.stringContaining('Tap(requireRole(…))'), 'OneTrackWarning'],
  ]);
});

test('Only rejects a request that names no transport, and a wrong name throws at once', async () => {
  expect((await run(Only('http'), () => 'ok')).status).toBe(404);
  const direct = new RouteManager().GET('/', Only('job'), () => 'ok');
  await expect(direct.find('GET', '/', {}, undefined, { transport: 'job' })).rejects.toMatchObject({
    code: 404,
  });
  expect(() => Only('jobs')).toThrow('not "jobs"');
  expect(() => Only()).toThrow('one or more of http');
});

test('the default reporter escapes what could steer a terminal, also in a cause', async () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const error = new Error('outer', { cause: new Error('\x1b[31mred\x07') });
  await respond(
    new RouteManager().GET('/', () => error),
    { method: 'GET', path: '/' },
  );
  expect(log.mock.calls).toEqual([[expect.stringContaining('\\u001b[31mred\\u0007')]]);
});
