import RouteManager, { RouteError, respond, Tap } from 'one-track';
import { jobsAdmin } from 'one-track-nats';
import { toOpenAPI } from 'one-track-openapi';
import { expect, test } from '../support/concurrent.js';
import { eventually, gate, lettersOf, setUp, times } from './support.js';

const reject = () => Promise.reject(new RouteError(422));

async function withLetters(count, workOptions = {}) {
  const setting = await setUp();
  const { mail, router, work } = setting;
  router.POST('/', reject);
  const worker = await work(workOptions);
  for (let n = 1; n <= count; n++) await mail.enqueue('POST', '/', {}, {}, { id: `job-${n}` });
  await lettersOf(mail, count);
  const admin = jobsAdmin(mail);
  return { ...setting, worker, ask: (method, path) => respond(admin, { method, path }) };
}

test('stats count waiting, active and dead jobs, and create no stream', async () => {
  const { mail, manager, router, work } = await setUp();
  expect(await mail.stats()).toEqual({ waiting: 0, active: 0, dead: 0 });
  expect(await manager.streams.names().next()).toEqual([]);

  const { opened } = gate();
  router.POST('/dead', reject).POST('/slow', () => opened);
  await mail.enqueue('POST', '/slow', {}, {}, { delay: 600_000 });
  for (const path of ['/dead', '/retried', '/slow', '/slow', '/slow'])
    await mail.enqueue('POST', path);
  expect(await mail.stats()).toEqual({ waiting: 6, active: 0, dead: 0 });
  await work({ concurrency: 1, backoff: 600_000 });
  await eventually(() => mail.stats()).toEqual({ waiting: 2, active: 3, dead: 1 });
});

test('letters are listed, retried and discarded by their sequence number', async () => {
  const { ask, worker } = await withLetters(4, { concurrency: 1 });
  await worker.stop();
  const ids = async (query) => (await ask('GET', `/dead-letters${query}`)).body.map(({ id }) => id);
  expect(await ids('?after=1&limit=2')).toEqual(['job-2', 'job-3']);
  expect((await ask('POST', '/dead-letters/2/retry')).status).toBe(204);
  expect((await ask('DELETE', '/dead-letters/3')).status).toBe(204);
  // The next letter must not be taken for the one that is gone.
  expect((await ask('DELETE', '/dead-letters/3')).status).toBe(404);
  expect(await ids('')).toEqual(['job-1', 'job-4']);
  expect((await ask('GET', '/stats')).body).toEqual({ waiting: 1, active: 0, dead: 2 });
});

test('retrying all takes each letter once, over several pages, although they fail again', async () => {
  const { ask, announced } = await withLetters(105);
  expect((await ask('GET', '/dead-letters')).body).toHaveLength(100);
  expect((await ask('POST', '/dead-letters/retry')).body).toEqual({ retried: 105 });
  await eventually(() => announced).toHaveLength(210);
});

test('retrying all says how far it came when the queue is full', async () => {
  const { mail, router, work } = await setUp();
  router.POST('/', reject);
  const worker = await work({ retention: { maxJobs: 2 } });
  for (const count of [1, 2, 3]) {
    await mail.enqueue('POST', '/');
    await lettersOf(mail, count);
  }
  await worker.stop();
  const { body } = await respond(
    jobsAdmin(mail),
    { method: 'POST', path: '/dead-letters/retry' },
    { onError() {} },
  );
  expect(body).toMatchObject({ code: 507, details: { retried: 2 } });
  expect(await mail.stats()).toEqual({ waiting: 2, active: 0, dead: 1 });
});

test('bad input is a 400 that names it, and a guard in front holds', async () => {
  const { mail } = await setUp();
  const guard = Tap((_params, { authorization }) => authorization || new RouteError(401));
  const app = new RouteManager().use('/jobs', guard, jobsAdmin(mail));
  const ask = async (method, path, headers = { authorization: 'yes' }) =>
    (await respond(app, { method, path: `/jobs${path}`, headers })).body;
  expect(await ask('GET', '/stats', {})).toMatchObject({ code: 401 });
  const paths = ['/dead-letters?limit=0', '/dead-letters?after=x', '/dead-letters?limit=1&limit=2'];
  const bodies = [
    ...(await times(3, (n) => ask('GET', paths[n]))),
    await ask('DELETE', '/dead-letters/1e3'),
  ];
  expect(bodies.map(({ code, message }) => `${code} ${message}`)).toEqual([
    '400 limit must be a whole number, 1 or more',
    '400 after must be a whole number, 0 or more',
    '400 limit must be a whole number, 1 or more',
    '400 sequence must be a whole number, 1 or more',
  ]);
});

test('the routes have names, and describe their inputs', async () => {
  const admin = jobsAdmin((await setUp()).mail);
  expect(admin.routes.map(({ name }) => name)).toEqual([
    'stats',
    'list',
    'retry',
    'retryAll',
    'discard',
  ]);
  const { paths } = toOpenAPI(admin, { info: { title: 'Jobs', version: '1' } });
  expect(paths['/dead-letters'].get.parameters).toMatchObject([
    { name: 'after', in: 'query', required: false, schema: { type: 'integer', default: 0 } },
    { name: 'limit', in: 'query', required: false, schema: { type: 'integer', default: 100 } },
  ]);
});
