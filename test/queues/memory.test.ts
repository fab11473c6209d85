import RouteManager, { RouteError } from 'one-track';
import { memoryQueue } from 'one-track-jobs';
import { expect, test } from '../support/concurrent.js';
import { run } from '../support/processes.js';
import { failureOf, lettersOf, times } from '../support/waiting.js';
import { queueCases } from './cases.js';

queueCases(memoryQueue, {
  system: 'memory',
  sizeLimit: 1_044_480,
  delayedCountAs: 'waiting',
  wrongDb: 'cannot join a transaction',
  drains: true,
});

const quiet = { onError() {}, onDeadLetter() {} };

test('with skipWaits, drain runs delayed jobs in order, and every attempt', async () => {
  const queue = memoryQueue();
  const runs = [];
  const router = new RouteManager().POST('/:needed', ({ needed }, _headers, _body, { attempt }) => {
    if (attempt === 1) runs.push(needed);
    if (attempt < Number(needed)) throw new RouteError(503);
  });
  for (const needed of [3, 1, 99]) {
    await queue.enqueue('POST', `/${needed}`, {}, {}, { delay: needed * 3_600_000 });
  }
  expect(await queue.drain(router, { ...quiet, skipWaits: true })).toEqual({ done: 2, failed: 1 });
  expect(runs).toEqual(['1', '3', '99']);
  expect(await queue.deadLetters()).toMatchObject([{ path: '/99', attempts: 10 }]);
  await queue.enqueue('POST', '/1', {}, {}, { delay: 3_600_000 });
  expect(await queue.drain(router)).toEqual({ done: 0, failed: 0 });
});

test('work reads the options that an object inherits', async () => {
  const queue = memoryQueue();
  const errors = [];
  const options = Object.create({ attempts: 1, onError: (error) => errors.push(error.message) });
  const router = new RouteManager().POST('/', () => Promise.reject(new Error('broken')));
  await queue.enqueue('POST', '/');
  await queue.work(router, Object.assign(options, { onDeadLetter() {} }));
  expect(await lettersOf(queue)).toMatchObject([{ attempts: 1 }]);
  expect(errors).toEqual(['broken']);
  await queue.close();
});

test('a full queue is a 507 that states the limit, until there is room again', async () => {
  const queue = memoryQueue({ maxJobs: 2 });
  await times(2, () => queue.enqueue('POST', '/'));
  const enqueue = () => queue.enqueue('POST', '/', {}, {}, { id: 'a' });
  const full = { code: 507, message: expect.stringContaining('2 jobs and dead letters') };
  expect(await failureOf(enqueue())).toMatchObject(full);
  await queue.drain(new RouteManager(), { ...quiet, attempts: 1 });
  expect(await failureOf(enqueue())).toMatchObject(full);
  await queue.discard((await queue.deadLetters())[0]);
  expect(await enqueue()).toEqual({ id: 'a', duplicate: false });
});

test.for([
  ['production', /OneTrackWarning: memoryQueue\(\) loses its jobs/],
  ['test', /^$/],
])('with NODE_ENV=%s, a process exits by itself although jobs wait', async ([NODE_ENV, stderr]) => {
  const script = `
    import RouteManager from 'one-track';
    import { memoryQueue, Schedule } from 'one-track-jobs';
    const router = new RouteManager().POST('/', Schedule('@yearly'), () => {});
    const queue = memoryQueue();
    await queue.enqueue('POST', '/', {}, {}, { delay: 600000 });
    await queue.drain(router);
    await queue.work(router);
    await queue.close();`;
  const args = ['--input-type=module', '--eval', script];
  const ended = await run(process.execPath, args, { env: { NODE_ENV } });
  expect(ended).toMatchObject({ code: 0, stderr: expect.stringMatching(stderr) });
});
