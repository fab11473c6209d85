import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { interleave, startContender } from '../support/contenders.js';
import { printTable, ratio, summary } from '../support/report.js';

const TICKS_PER_SECOND = 100;

/** The CPU seconds that a process has used. It needs Linux. */
function cpuOf(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
}

/** One round of each workload. CPU time includes the server's, since confirmations are its work. */
async function measure(contender, server) {
  async function rates(action, count, path) {
    const before = cpuOf(server.pid());
    const { wall, cpu } = await contender.round({ action, count, path });
    return { wall: count / wall, cpu: count / (cpu + cpuOf(server.pid()) - before) };
  }
  const results = { calls: await rates('call', 10_000) };
  results.enqueues = await rates('enqueue', 5000, '/quick');
  results['jobs that do nothing'] = await rates('work', 5000);
  await contender.round({ action: 'stop' });
  await rates('enqueue', 1000, '/wait');
  results['jobs that wait 10 ms'] = await rates('work', 1000);
  await contender.round({ action: 'stop' });
  return results;
}

/** Runs the same workloads on this build and on the one in `folder`, in turns. */
export async function compareBuilds(server, folder, rounds) {
  const script = new URL('build.js', import.meta.url);
  const here = fileURLToPath(new URL('../..', import.meta.url));
  const contenders = [
    await startContender(script, [here, server.url, 'ours']),
    await startContender(script, [resolve(folder), server.url, 'theirs']),
  ];
  const { ours, theirs } = await interleave(
    { ours: () => measure(contenders[0], server), theirs: () => measure(contenders[1], server) },
    { rounds },
  );
  for (const contender of contenders) contender.stop();

  const rows = Object.keys(ours[0]).flatMap((workload) =>
    ['wall', 'cpu'].map((clock) => {
      const [own, other] = [ours, theirs].map((all) => all.map((round) => round[workload][clock]));
      const per = clock === 'cpu' ? 'CPU second' : 'second';
      return [workload, per, summary(own), summary(other), ratio(own, other)];
    }),
  );
  printTable(
    'NATS, against another build',
    ['what', 'per', 'this build', 'the other', 'ratio'],
    rows,
  );
}
