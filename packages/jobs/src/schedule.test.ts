import RouteManager, { respond } from 'one-track';
import { memoryQueue, Schedule } from 'one-track-jobs';
import { afterEach, expect, test, vi } from 'vitest';
import { schedulesOf, startSchedules } from './worker/ticks.js';

// Fake timers leave this module's own timers alone.
vi.mock('node:timers/promises', async (original) => ({
  ...(await original()),
  setTimeout: (time, _value, { signal }) =>
    new Promise((resolve) => {
      const end = () => resolve(signal.removeEventListener('abort', end));
      signal.addEventListener('abort', end);
      setTimeout(end, time);
    }),
}));
afterEach(() => vi.useRealTimers());

const MINUTE = 60_000;

/** Keeps a schedule on a fake clock that starts at `now`, and notes the ticks that become jobs. */
function clockwork(now, step, path = '/run') {
  vi.useFakeTimers({ now: new Date(now) });
  const schedules = schedulesOf(new RouteManager().ALL(path, step, () => {}));
  const queue = memoryQueue();
  const state = { ticks: [], errors: [], isDown: false, startWorker };
  async function enqueue(...args) {
    if (state.isDown) throw new Error('The store is down');
    const { id, duplicate } = await queue.enqueue(...args);
    if (!duplicate) state.ticks.push(id.slice(-13, -8));
  }
  function startWorker() {
    const stopping = new AbortController();
    const report = ({ message }) => state.errors.push(message);
    void startSchedules({ stopping: stopping.signal, report }, schedules, enqueue);
    return () => stopping.abort();
  }
  return state;
}

// In Berlin, 01:00 UTC is when 02:00 becomes 03:00 in March, and 03:00 becomes 02:00 in October.
test.for([
  ['30 2 * * *', '2027-03-28', ['01:00']],
  ['30 2 * * *', '2027-10-31', ['00:30']],
  ['0 * * * *', '2027-03-28', ['00:00', '01:00', '02:00']],
  ['0 * * * *', '2027-10-31', ['00:00', '01:00', '02:00']],
  ['*/30 * * * *', '2027-10-31', ['00:00', '00:30', '01:00', '01:30', '02:00']],
])('three workers that come and go run "%s" on %s at %j UTC', async ([cron, day, expected]) => {
  const { ticks, startWorker } = clockwork(day, Schedule(cron, { timezone: 'Europe/Berlin' }));
  const stops = [startWorker(), startWorker(), startWorker()];
  for (let step = 0; step < 260; step++) {
    await vi.advanceTimersByTimeAsync(MINUTE / 2);
    stops.pop()();
    stops.push(startWorker());
  }
  expect(ticks).toEqual(expected);
});

test.for([
  ['08:00:59', ['08:00']],
  ['08:01:01', []],
])('a first worker at %s makes up for %j, by default in UTC', async ([time, expected]) => {
  const { ticks, startWorker } = clockwork(`2027-01-04T${time}Z`, Schedule('0 8 * * *'));
  startWorker();
  await vi.advanceTimersByTimeAsync(MINUTE);
  expect(ticks).toEqual(expected);
});

test('a tick outlasts a short outage of the store, and a long one is reported once', async () => {
  const state = clockwork('2027-01-04T08:01:30Z', Schedule('*/2 * * * *'));
  state.startWorker();
  for (const minutes of [1, 5.25]) {
    state.isDown = true;
    await vi.advanceTimersByTimeAsync(minutes * MINUTE);
    state.isDown = false;
    await vi.advanceTimersByTimeAsync(MINUTE / 2);
  }
  expect(state.ticks).toEqual(['08:02', '08:08']);
  expect(state.errors).toEqual(Array(2).fill(expect.stringMatching(/POST \/run .* store is down/)));
});

test('a path that is too long for an id still makes one job', async () => {
  const state = clockwork('2027-01-04T08:00Z', Schedule('0 8 * * *'), `/${'a'.repeat(300)}`);
  state.startWorker();
  state.startWorker();
  await vi.advanceTimersByTimeAsync(MINUTE);
  expect([state.ticks.length, state.errors]).toEqual([1, []]);
});

test('only jobs and commands reach a scheduled route', async () => {
  const router = new RouteManager().POST('/', Schedule('@daily'), () => 'ran');
  const statuses = {};
  for (const transport of ['job', 'cli', 'http', 'mcp', 'nats']) {
    statuses[transport] = (await respond(router, { method: 'POST', path: '/', transport })).status;
  }
  expect(statuses).toEqual({ job: 200, cli: 200, http: 404, mcp: 404, nats: 404 });
});

test.for([
  [['every day'], 'cron expression "every day"'],
  [['61 * * * *'], 'cron expression "61 * * * *"'],
  [['0 0 31 2 *'], 'no date matches it'],
  [['2030-01-01T08:00:00'], 'it is not one'],
  [[], 'cron expression undefined'],
  [['@daily', { timezone: 'Europe/Bern' }], 'not "Europe/Bern"'],
  [['@daily', { timeZone: 'UTC' }], 'has no option "timeZone"'],
])('Schedule(...%j) throws at once', ([args, message]) => {
  expect(() => Schedule(...args)).toThrow(message);
});
