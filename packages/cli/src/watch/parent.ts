import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, type FSWatcher, realpathSync, watch as watchFolder } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { EXIT, InputError } from '../exit.js';
import { printableLine } from '../output.js';
import type { RunningApp } from '../running-app.js';
import { RESTART, RESTART_TIMEOUT_MS, WATCHED_VARIABLE } from './child.js';
import { type LoadedFile, snapshotOf } from './hooks.js';

// One save often gives several events, and a formatter may save again.
const SETTLE_MS = 100;
// The child cuts off what hangs by itself, unless its event loop is blocked.
const KILL_AFTER_MS = RESTART_TIMEOUT_MS + 3000;

const SOURCE_FILE = /\.([cm]?[jt]sx?|json|ya?ml)$/;

/** Runs a command line in a child process, and restarts it when a file that it imports changes. */
export async function watch(
  app: RunningApp,
  file: string,
  argv: readonly string[],
): Promise<number> {
  if (!existsSync(file)) throw new InputError(`Cannot load ${file}: there is no such file`);
  const entry = realpathSync(file);
  for (;;) {
    const code = await runChild(app, entry, argv);
    if (app.isInterrupted) return code;
  }
}

/** Runs one child process, until a signal arrives or a file that it has loaded changes. */
async function runChild(app: RunningApp, entry: string, argv: readonly string[]): Promise<number> {
  const { stderr } = app.streams;
  const say = (text: string) => stderr.write(`${stderr.paint('dim', printableLine(text))}\n`);
  const files = new Set<string>();
  // Files are watched through their folders, because many editors save by replacing the file.
  const folders = new Map<string, FSWatcher>();
  let state: 'running' | 'exited' | 'stopping' = 'running';
  let end: (changed?: string) => void;
  const ended = new Promise<string | undefined>((resolve) => {
    end = resolve;
  });
  app.catchSignals(() => end());

  function onChange(path: string): void {
    // Once the child has exited, any source file counts. A missing import is on no list yet.
    if (files.has(path) || (state === 'exited' && SOURCE_FILE.test(path))) end(path);
  }

  function add(loaded: LoadedFile | undefined): void {
    // The module may send messages of its own.
    if (typeof loaded?.path !== 'string' || state === 'stopping') return;
    const folder = dirname(loaded.path);
    files.add(loaded.path);
    try {
      if (!folders.has(folder)) {
        const watcher = watchFolder(folder, (_event, name) => onChange(join(folder, name ?? '')));
        // On Windows, deleting the folder is an error.
        watcher.on('error', () => watcher.close());
        folders.set(folder, watcher);
      }
      // It may have changed after it was loaded, but before this process heard of it.
      if (snapshotOf(loaded.path).version !== loaded.version) end(loaded.path);
    } catch (error) {
      app.streams.complain(`Cannot watch ${loaded.path}: ${(error as Error).message}`);
    }
  }

  add(snapshotOf(entry));
  const env = { ...process.env, [WATCHED_VARIABLE]: '1' };
  const child = fork(process.argv[1] as string, argv, { env });
  child.on('message', (message) => add(Object(message).watch));
  const kill = (): unknown => child.kill('SIGKILL');
  process.on('exit', kill);
  const exited = once(child, 'exit').then(([code]): number => {
    process.off('exit', kill);
    if (app.isInterrupted) return code ?? EXIT.ok;
    if (state === 'running') {
      state = 'exited';
      say('Waiting for a file to change');
    }
    return EXIT.ok;
  });

  const changed = await ended;
  state = 'stopping';
  for (const watcher of folders.values()) watcher.close();
  const disconnect = (): unknown => child.connected && child.disconnect();
  if (changed === undefined) disconnect();
  else {
    say(`Restarting, because ${relative('', changed)} changed`);
    child.send(RESTART, disconnect);
    setTimeout(kill, KILL_AFTER_MS).unref();
  }
  const [code] = await Promise.all([exited, delay(SETTLE_MS)]);
  return code;
}
