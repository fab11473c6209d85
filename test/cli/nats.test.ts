import { connect } from '@nats-io/transport-node';
import { client } from 'one-track-nats';
import { eventually } from '../nats/support.js';
import { expect, onTestFinished, test } from '../support/concurrent.js';
import { startNats } from '../support/nats-server.js';
import { run } from '../support/processes.js';
import { BINARY, folderWith, startSlow } from './support.js';

async function natsWith(settings?, credentials?) {
  const nats = await startNats(settings);
  onTestFinished(() => nats.stop());
  const nc = await connect({ servers: nats.url, ...credentials });
  onTestFinished(() => nc.close());
  return { url: nats.url, service: client(nc, { name: 'slow' }) };
}

test('--work takes calls and jobs, and finishes a job on SIGTERM', async () => {
  const { url, service } = await natsWith(
    { authorization: { user: 'ann', password: 'p@ss' } },
    { user: 'ann', pass: 'p@ss' },
  );
  const withPassword = url.replace('//', '//ann:p%40ss@');
  const { child, printed, exited } = startSlow(['--work', 'slow', '--nats', withPassword]);
  expect((await printed(/from (\S+)\n/))[1]).toBe(url);
  expect(await service.find('GET', '/quick')).toBe('quick');
  await service.enqueue('POST', '/held');
  await printed(/started/);
  child.kill('SIGTERM');
  await printed(/Stopping/);
  child.kill('SIGUSR2');
  expect(await exited).toMatchObject({ code: 0, stderr: '' });
  await eventually(() => service.stats()).toEqual({ waiting: 0, active: 0, dead: 0 });
});

test('--work says in one line why it cannot start', async () => {
  const nats = await startNats({ jetstream: false });
  onTestFinished(() => nats.stop());
  const failure = async (name) => {
    const { code, stderr } = await startSlow(['--work', name], { env: { NATS_URL: nats.url } })
      .exited;
    expect(stderr).toMatch(/^one-track: .*\n$/);
    return `${code} ${stderr}`;
  };
  expect(await failure('a b')).toMatch(/^2 .*name/);
  expect(await failure('slow')).toMatch(/^1 .*JetStream/);
  await nats.kill();
  expect(await failure('slow')).toMatch(/^1 .*Cannot connect.*nats-server -js/);
});

test('jobsAdmin works as commands', { timeout: 60_000 }, async () => {
  const { url, service } = await natsWith();
  const worker = startSlow(['--work', 'slow', '--nats', url]);
  for (const id of [1, 2, 3]) await service.enqueue('POST', `/invalid?id=${id}`);
  await expect
    .poll(() => service.stats(), { timeout: 20_000 })
    .toMatchObject({ dead: 3, active: 0 });
  worker.child.kill('SIGTERM');
  await worker.exited;

  const cwd = folderWith({
    'admin.mjs': `import { connect } from '@nats-io/transport-node';
      import { client, jobsAdmin } from 'one-track-nats';
      export default jobsAdmin(client(await connect({ servers: '${url}' }), { name: 'slow' }));`,
  });
  async function admin(line) {
    const { code, stdout, stderr } = await run(
      process.execPath,
      [BINARY, 'admin.mjs', ...line.split(' ')],
      { cwd },
    );
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    return stdout && JSON.parse(stdout);
  }
  const letters = await admin('list --limit 2');
  expect(letters).toHaveLength(2);
  await admin(`retry --sequence ${letters[0].sequence}`);
  await admin(`discard --sequence ${letters[1].sequence}`);
  expect(await admin('retry-all')).toEqual({ retried: 1 });
  expect(await admin('stats')).toEqual({ waiting: 2, active: 0, dead: 0 });
});
