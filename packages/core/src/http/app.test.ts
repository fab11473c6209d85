import { afterEach, describe, expect, it, vi } from 'vitest';
import { defineApp, RouteManager } from '../index.js';

const router = new RouteManager().GET('/', () => 'home');
const queue = { work() {}, [Symbol.for('one-track.work-options')]: ['concurrency'] };
const fail = (error) => () => Promise.reject(error);

/** An app that registers these functions with onStop. */
const appWith = (...closers) =>
  defineApp(({ onStop }) => {
    for (const close of closers) onStop(close);
    return { router };
  });

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe('defineApp', () => {
  it('runs setup once for each start, and gives what it returned', async () => {
    const signals: AbortSignal[] = [];
    const app = defineApp(async ({ signal }) => ({ router, http: { port: signals.push(signal) } }));
    expect(signals).toEqual([]);
    const [first, second] = [await app.start(), await app.start()];
    expect(second).toEqual({ router, http: { port: 2 }, stop: expect.any(Function) });
    await first.stop();
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
  });

  it('runs the onStop functions once, one after the other, in reverse order', async () => {
    const closed: string[] = [];
    const slow = () => new Promise(setImmediate).then(() => closed.push('queue'));
    const { stop } = await appWith(() => closed.push('pool'), slow).start();
    await Promise.all([stop(), stop()]);
    await stop();
    expect(closed).toEqual(['queue', 'pool']);
  });

  it('runs each onStop function although others throw, and names those', async () => {
    const [last, broken] = [vi.fn(), new Error('Broken\npipe')];
    const closePool = () => {
      throw broken;
    };
    const { stop } = await appWith(last, closePool, fail(undefined)).start();
    const error = await stop().catch((thrown) => thrown);
    expect(error.errors).toEqual([undefined, broken]);
    expect(error.message.split('\n')).toEqual([
      'onStop(() => Promise.reject(error)) failed: undefined',
      'onStop(closePool) failed: Broken pipe',
    ]);
    expect(last).toHaveBeenCalledOnce();
  });

  it('cuts off what hangs after 25 s, and gives each later function 1 s', async () => {
    vi.useFakeTimers();
    const last = vi.fn();
    const hang = () => new Promise(() => {});
    const { stop } = await appWith(last, hang, hang).start();
    const stopped = stop().catch(({ message }) => message.split('\n'));
    await vi.advanceTimersByTimeAsync(25_999);
    expect(last).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(1);
    expect(await stopped).toEqual([
      'onStop(hang) failed: It did not finish within 25 s',
      'onStop(hang) failed: It did not finish within 1 s',
    ]);
    expect([last.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0]);
  });

  it('closes what a failed setup had opened, and rejects with its error', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const [close, error] = [vi.fn(), new Error('No database')];
    const app = defineApp(async ({ onStop, signal }) => {
      onStop(() => close(signal.aborted));
      onStop(fail(new Error('Not open')));
      throw error;
    });
    await expect(app.start()).rejects.toBe(error);
    expect(close.mock.calls).toEqual([[true]]);
    expect(logged.mock.calls[0]?.[0].message).toContain('Not open');
  });

  it('closes what is registered after the stop', async () => {
    let register: (close: () => unknown) => void = () => {};
    const { stop } = await defineApp(({ onStop }) => {
      register = onStop;
      return { router };
    }).start();
    await stop();
    await expect(new Promise((resolve) => register(() => resolve('closed')))).resolves.toBe(
      'closed',
    );
  });

  it.each([
    [undefined, 'must return { router }'],
    [router, 'must return { router }'],
    [{}, 'router must be a RouteManager'],
    [{ router, htpp: {} }, 'An app has no option "htpp"'],
    [{ router, http: { bodylimit: 1 } }, 'Unknown option of http "bodylimit"'],
    [{ router, http: { log: 'yes' } }, 'log must be false or a function'],
    [{ router, http: { docs: { dir: '.' } } }, 'Unknown option of http.docs "dir"'],
    [{ router, mcp: { nmae: 'shop' } }, 'Unknown option of mcp "nmae"'],
    [{ router, http: { cors: { origin: '*', maxage: 1 } } }, 'cors has no option "maxage"'],
    [{ router, jobs: { queue, concurency: 1 } }, 'jobs has no option "concurency"'],
    [{ router, jobs: { concurrency: 1 } }, 'jobs must be an object with a queue'],
  ])('rejects wrong options, and closes what is open: %#', async (options, message) => {
    const close = vi.fn();
    const app = defineApp(({ onStop }) => {
      onStop(close);
      return options as never;
    });
    await expect(app.start()).rejects.toThrow(message);
    expect(close).toHaveBeenCalledOnce();
  });

  it('takes only functions', async () => {
    expect(() => defineApp({ router } as never)).toThrow('defineApp takes a function');
    await expect(appWith(Promise.resolve()).start()).rejects.toThrow('onStop takes a function');
  });
});
