import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, realpathSync } from 'node:fs';
import { relative } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { EXIT, InputError, Interrupt } from '../exit.js';
import { printableLine, type Streams } from '../output.js';
import { RESTART, RESTART_TIMEOUT_MS, WATCHED_VARIABLE } from './child.js';
import { type LoadedFile, snapshotOf, WatchedFiles } from './files.js';

// One save often gives several events, and a formatter may save again.
const SETTLE_MS = 100;
// The child cuts off what hangs by itself, unless its event loop is blocked.
const KILL_AFTER_MS = RESTART_TIMEOUT_MS + 3000;

/** Runs a command line in a child process, and restarts it when a file that it imports changes. */
export async function watch(
  file: string,
  argv: readonly string[],
  streams: Streams,
): Promise<number> {
  if (!existsSync(file)) throw new InputError(`Cannot load ${file}: there is no such file`);
  const entry = realpathSync(file);
  const env = { ...process.env, [WATCHED_VARIABLE]: '1' };
  let endRound: (changed?: string) => void;
  const interrupt = new Interrupt(['SIGINT', 'SIGTERM'], () => endRound());
  const say = (text: string): unknown =>
    streams.stderr.write(`${streams.stderr.paint('dim', printableLine(text))}\n`);

  // Each round has one child process, with the files that it has loaded.
  for (;;) {
    let isStopping = false;
    const ended = new Promise<string | undefined>((resolve) => {
      endRound = resolve;
    });
    const files = new WatchedFiles((changed) => endRound(changed));
    const add = (loaded: LoadedFile | undefined): void => {
      // The module may send messages of its own.
      if (typeof loaded?.path !== 'string' || isStopping) return;
      try {
        files.add(loaded);
      } catch (error) {
        streams.complain(`Cannot watch ${loaded.path}: ${(error as Error).message}`);
      }
    };
    add(snapshotOf(entry));
    const child = fork(process.argv[1] as string, argv, { env });
    child.on('message', (message) => add(Object(message).watch));
    const kill = (): unknown => child.kill('SIGKILL');
    process.on('exit', kill);
    const exited = once(child, 'exit').then(([code]): number => {
      process.off('exit', kill);
      files.includesNeighbours = true;
      if (!interrupt.isReceived && !isStopping) say('Waiting for a file to change');
      return interrupt.isReceived ? (code ?? EXIT.ok) : EXIT.ok;
    });

    const changed = await ended;
    isStopping = true;
    files.close();
    const disconnect = (): unknown => child.connected && child.disconnect();
    if (changed === undefined) disconnect();
    else {
      say(`Restarting, because ${relative('', changed)} changed`);
      child.send(RESTART, disconnect);
      setTimeout(kill, KILL_AFTER_MS).unref();
    }
    const [code] = await Promise.all([exited, delay(SETTLE_MS)]);
    if (interrupt.isReceived) return code;
  }
}
