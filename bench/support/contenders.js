import { fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpus } from 'node:os';

/** Starts a script that calls `serveRounds`, in a process of its own, and waits until it is ready. */
export async function startContender(script, args, execArgv = []) {
  const child = fork(script, args, { execArgv: ['--expose-gc', ...execArgv] });
  const died = once(child, 'exit').then(([code]) => {
    throw new Error(`The contender ${args.join(' ')} exited with ${code}`);
  });
  died.catch(() => {});
  const reply = async () => (await Promise.race([once(child, 'message'), died]))[0];
  const ready = await reply();
  return {
    ready,
    pid: child.pid,
    round(message = {}) {
      child.send(message);
      return reply();
    },
    stop: () => child.kill(),
  };
}

/**
 * Keeps a process's main thread on one core, by default the last. The cores of a virtual machine
 * differ in speed from minute to minute, so contenders must share one to be comparable.
 */
export function pin(pid, core = cpus().length - 1) {
  const { status } = spawnSync('taskset', ['-pc', String(core), String(pid)]);
  if (status !== 0)
    console.warn(`Process ${pid} could not be pinned with taskset; expect more noise`);
}

/** In a contender's process: says that it is ready, then answers each round with `measure()`. */
export function serveRounds(measure, ready = {}) {
  process.on('message', async (message) => process.send(await measure(message)));
  process.on('disconnect', () => process.exit());
  process.send(ready);
}

/** Takes turns among `{ name: measure }`, so that noise hits all alike. Gives `{ name: samples }`. */
export async function interleave(measures, { rounds, warmUp = 1 }) {
  const names = Object.keys(measures);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = -warmUp; round < rounds; round++) {
    for (const name of names) {
      const sample = await measures[name]();
      if (round >= 0) samples[name].push(sample);
    }
  }
  return samples;
}

/** Runs `{ name: [args, execArgv] }` as processes of one script, in turns. Gives `{ name: samples }`. */
export async function race(script, entrants, options) {
  const contenders = [];
  try {
    for (const [name, [args, execArgv]] of Object.entries(entrants)) {
      const contender = await startContender(script, args, execArgv);
      pin(contender.pid);
      contenders.push([name, contender]);
    }
    return await interleave(
      Object.fromEntries(contenders.map(([name, { round }]) => [name, round])),
      options,
    );
  } finally {
    for (const [, { stop }] of contenders) stop();
  }
}

/** The megabytes that live objects and their buffers take. Needs --expose-gc. */
export function liveMegabytes() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}
