import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, realpathSync } from 'node:fs';
import { relative } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { EXIT, InputError } from '../exit.js';
import { Interrupt } from '../interrupt.js';
import { printableLine } from '../output/printable.js';
import type { Streams } from '../output/streams.js';
import { RESTART, RESTART_TIMEOUT_MS, WATCHED_VARIABLE } from './child.js';
import { WatchedFiles } from './files.js';
import { type LoadedFile, snapshotOf } from './loaded-file.js';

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
  let round: Round;
  const interrupt = new Interrupt(['SIGINT', 'SIGTERM'], () => round.end());
  const say = (text: string): unknown =>
    streams.stderr.write(`${streams.stderr.paint('dim', printableLine(text))}\n`);

  for (;;) {
    let code: number = EXIT.ok;
    round = new Round(entry, argv, streams, (exitCode, isExpected) => {
      if (interrupt.isReceived) code = exitCode ?? EXIT.ok;
      else if (!isExpected) say('Waiting for a file to change');
    });
    const changed = await round.ended;
    if (changed !== undefined) say(`Restarting, because ${relative('', changed)} changed`);
    await Promise.all([round.stop(changed !== undefined), delay(SETTLE_MS)]);
    if (interrupt.isReceived) return code;
  }
}

/** One child process, with the files that it has loaded. */
class Round {
  /** Resolves to the first file that changes, or to nothing when `end` is called without one. */
  readonly ended: Promise<string | undefined>;
  end!: (changed?: string) => void;
  readonly #files = new WatchedFiles((file) => this.end(file));
  readonly #child: ChildProcess;
  readonly #exited: Promise<unknown>;
  readonly #kill = (): unknown => this.#child.kill('SIGKILL');
  #isStopping = false;

  constructor(
    entry: string,
    argv: readonly string[],
    streams: Streams,
    onExit: (code: number | null, isExpected: boolean) => void,
  ) {
    this.ended = new Promise((resolve) => {
      this.end = resolve;
    });
    this.#watch(snapshotOf(entry), streams);
    const env = { ...process.env, [WATCHED_VARIABLE]: '1' };
    this.#child = fork(process.argv[1] as string, argv, { env });
    this.#child.on('message', (message) => this.#watch(Object(message).watch, streams));
    process.on('exit', this.#kill);
    this.#exited = once(this.#child, 'exit').then(([code]) => {
      process.off('exit', this.#kill);
      this.#files.includesNeighbours = true;
      onExit(code, this.#isStopping);
    });
  }

  /** Asks the child to stop, and resolves once it has. */
  async stop(isRestart: boolean): Promise<void> {
    this.#isStopping = true;
    this.#files.clear();
    const disconnect = (): unknown => this.#child.connected && this.#child.disconnect();
    if (isRestart) this.#child.send(RESTART, disconnect);
    else disconnect();
    const timer = isRestart ? setTimeout(this.#kill, KILL_AFTER_MS) : undefined;
    await this.#exited;
    clearTimeout(timer);
  }

  #watch(file: LoadedFile | undefined, { complain }: Streams): void {
    // The module may send messages of its own.
    if (typeof file?.path !== 'string' || this.#isStopping) return;
    try {
      this.#files.add(file);
    } catch (error) {
      complain(`Cannot watch ${file.path}: ${(error as Error).message}`);
    }
  }
}
