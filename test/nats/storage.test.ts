import { setTimeout as sleep } from 'node:timers/promises';
import { nanos } from '@nats-io/transport-node';
import { client, work as startWork } from 'one-track-nats';
import { describe, expect, test } from '../support/concurrent.js';
import {
  catchWarnings,
  connectTo,
  DEAD,
  eventually,
  failureOf,
  JOBS,
  lettersOf,
  NAME,
  setUp,
  times,
} from './support.js';

const addConsumer = (manager, config) =>
  manager.consumers.add(JOBS.stream, {
    durable_name: 'workers',
    ack_policy: 'explicit',
    ...config,
  });

describe('streams', () => {
  test('are files, with the retention that was asked for', async () => {
    const { nc, manager } = await setUp();
    const retention = { maxJobs: 2, duplicateWindow: 5000, deadLetterAge: 60_000 };
    const mail = client(nc, { name: NAME, retention });
    await mail.enqueue('POST', '/1');
    await mail.enqueue('POST', '/2');
    expect(await failureOf(mail.enqueue('POST', '/3'))).toMatchObject({ code: 507 });
    expect(await manager.streams.info(JOBS.stream)).toMatchObject({
      config: { storage: 'file', max_age: 0, max_msgs: 2, duplicate_window: nanos(5000) },
      state: { first_seq: 1, messages: 2 },
    });
    const { config } = await manager.streams.info(DEAD.stream);
    expect(config).toMatchObject({ storage: 'file', max_age: nanos(60_000) });
  });

  test('are made once when many start together, even with different options', async () => {
    const { server, router, queued } = await setUp();
    catchWarnings();
    let runs = 0;
    router.POST('/', () => void runs++);
    const connections = await Promise.all(Array.from({ length: 12 }, () => connectTo(server.url)));
    await Promise.all(
      connections.flatMap((nc, index) => {
        const options = { name: NAME, retention: { maxJobs: 100 + index } };
        return [
          client(nc, options).enqueue('POST', '/'),
          startWork(router, nc, { ...options, ackWait: 30_000 + index }),
        ];
      }),
    );
    await eventually(queued).toBe(0);
    expect(runs).toBe(12);
  });

  test('that exist overrule the options, with a warning for each', async () => {
    const { nc, mail, work } = await setUp();
    const warnings = catchWarnings();
    await mail.enqueue('POST', '/');
    await work({ replicas: 1, retention: { duplicateWindow: 120_000 } });
    expect(warnings()).toEqual([]);
    await work({ replicas: 3, retention: { deadLetterAge: 5000 } });
    await times(2, () => client(nc, { name: NAME, retention: { maxJobs: 5 } }).enqueue('PUT', '/'));
    expect(warnings()).toEqual([
      expect.stringMatching(/num_replicas 1, so the option replicas: 3 is ignored.* no max_age/),
      `The stream ${JOBS.stream} has no max_msgs, so the option retention.maxJobs: 5 is ignored.`,
    ]);
  });

  test('that would drop jobs are rejected', async () => {
    const { mail, manager, work } = await setUp();
    await manager.streams.add({
      name: JOBS.stream,
      subjects: [JOBS.subject],
      retention: 'interest',
    });
    await expect(mail.enqueue('POST', '/')).rejects.toThrow('"interest" retention');
    await manager.streams.delete(JOBS.stream);
    await manager.streams.add({ name: JOBS.stream, subjects: ['elsewhere'] });
    await expect(work()).rejects.toThrow(`does not take the subject ${JOBS.subject}`);
  });

  test("keep to the server's own limit on the duplicate window", async () => {
    const { mail, manager } = await setUp({ jetstream: { limits: { duplicate_window: '60s' } } });
    await mail.enqueue('POST', '/');
    expect((await manager.streams.info(JOBS.stream)).config.duplicate_window).toBe(nanos(60_000));
  });

  test('with more replicas than servers are rejected with the reason', async () => {
    const { work } = await setUp();
    await expect(work({ replicas: 3 })).rejects.toThrow(/replicas/);
  });
});

describe("an operator's settings", () => {
  test('stay as they are, and their ack_wait is what a slow job is kept alive for', async () => {
    const { mail, manager, router, work, queued } = await setUp();
    const warnings = catchWarnings();
    const own = { subjects: [JOBS.subject], retention: 'workqueue', max_msgs: 77 };
    await manager.streams.add({ name: JOBS.stream, ...own });
    await addConsumer(manager, { ack_wait: nanos(1500), max_batch: 2 });
    const configs = async () => [
      (await manager.streams.info(JOBS.stream)).config,
      (await manager.consumers.info(JOBS.stream, 'workers')).config,
    ];
    const before = await configs();
    let runs = 0;
    router.POST('/', () => sleep(2500, runs++));
    await work({ ackWait: 60_000, retention: { maxJobs: 5 } });
    await work();
    await mail.enqueue('POST', '/');
    await eventually(queued).toBe(0);
    expect(runs).toBe(1);
    expect(await configs()).toEqual(before);
    expect(warnings()).toEqual([expect.stringContaining('ack_wait of 1500 ms')]);
  });

  test('of max_deliver strand no job', async () => {
    const { mail, manager, router, work, queued } = await setUp();
    const warnings = catchWarnings();
    router.POST('/', () => Promise.reject(new Error('always')));
    await mail.enqueue('POST', '/');
    await addConsumer(manager, { max_deliver: 3 });
    await work({ attempts: 10 });
    expect(await lettersOf(mail)).toMatchObject([{ attempts: 2, reason: 'Error: always' }]);
    await eventually(queued).toBe(0);
    expect(warnings()).toEqual([expect.stringContaining('lowers attempts to 2')]);
  });

  test('of max_ack_pending are named in a warning once they hold jobs up', async () => {
    const { mail, manager, work } = await setUp();
    const warnings = catchWarnings();
    await times(3, () => mail.enqueue('POST', '/', {}, {}, { delay: 3_600_000 }));
    await addConsumer(manager, { max_ack_pending: 2 });
    await work();
    await eventually(() => mail.stats()).toMatchObject({ waiting: 1, active: 2 });
    expect(warnings()).toEqual([]);
    // A running worker would look again in ten seconds.
    await work();
    expect(warnings()).toEqual([expect.stringContaining('reached its max_ack_pending of 2')]);
  });

  test.for([
    [{ max_deliver: 1 }, 'has max_deliver 1'],
    [{ deliver_subject: 'pushed' }, 'is a push consumer'],
    [{ headers_only: true }, 'headers_only'],
  ])('such as %j are rejected by name', async ([config, text]) => {
    const { mail, manager, work } = await setUp();
    await mail.enqueue('POST', '/');
    await addConsumer(manager, config);
    await expect(work()).rejects.toThrow(text);
  });
});

describe('a running worker never idles in silence', () => {
  test.for([
    ['consumer', (manager) => manager.consumers.delete(JOBS.stream, 'workers')],
    ['stream', (manager) => manager.streams.delete(JOBS.stream)],
  ])('it creates a deleted %s again, and says so', async ([, remove]) => {
    const { mail, manager, router, work, errors, queued } = await setUp();
    const seen = [];
    router.POST('/:name', ({ name }) => void seen.push(name));
    await work();
    await mail.enqueue('POST', '/before');
    await eventually(queued).toBe(0);
    await remove(manager);
    await mail.enqueue('POST', '/after');
    await eventually(() => seen).toEqual(['before', 'after']);
    expect(errors.join()).toContain('was deleted, and has been made anew');
  });

  test('it fails if the consumer becomes one that it cannot use', async () => {
    const { manager, work, errors } = await setUp();
    const worker = await work();
    await manager.consumers.update(JOBS.stream, 'workers', { headers_only: true });
    // A refused pull makes it look at the consumer now, and not at its next routine look.
    await manager.consumers.update(JOBS.stream, 'workers', { max_batch: 1 });
    const error = await failureOf(worker.closed);
    expect(error.message).toContain('headers_only');
    await eventually(() => errors).toEqual([error]);
  });

  test('it reports pulls that keep failing, once, and recovers', async () => {
    const { mail, manager, router, work, errors, queued } = await setUp();
    router.POST('/', () => {});
    await mail.enqueue('POST', '/');
    await addConsumer(manager, { max_expires: nanos(10) });
    await work();
    await eventually(() => errors.join()).toMatch(/cannot take jobs.*maxrequestexpires/);
    await manager.consumers.update(JOBS.stream, 'workers', { max_expires: 0 });
    await eventually(queued).toBe(0);
    expect(errors).toHaveLength(1);
  });
});
