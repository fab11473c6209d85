// The process that `--watch` restarts. It tells its parent which files it has loaded.
import { createRequire, register } from 'node:module';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import type { RunningApp } from '../running-app.js';
import { type LoadedFile, snapshotOf } from './hooks.js';

/** The environment variable by which the parent marks its child. */
export const WATCHED_VARIABLE = 'ONE_TRACK_WATCHED';

/** The message by which the parent says that the coming stop is a restart. */
export const RESTART = 'one-track:restart';

/** How long stopping may take for a restart, which someone is waiting for. */
export const RESTART_TIMEOUT_MS = 5000;

/** Whether this process was started by `--watch`. */
export const isWatched = process.env[WATCHED_VARIABLE] === '1' && process.send !== undefined;

const reported = new Set<string>();

function send(file: LoadedFile): void {
  if (reported.has(file.path) || /[\\/]node_modules[\\/]/.test(file.path)) return;
  reported.add(file.path);
  // Without a callback, a parent that has just disconnected would be an uncaught error.
  process.send?.({ watch: file }, () => {});
}

/** Tells the parent of a file that Node's module hooks do not see. */
export function reportFile(path: string): void {
  send(snapshotOf(path));
}

/** Reports each file that is loaded from now on, and stops the app when the parent disconnects. */
export function joinParent(app: RunningApp): void {
  // The parent may have asked for a stop already, and that event does not come again.
  if (!process.connected) process.exit();
  delete process.env[WATCHED_VARIABLE];
  const { port1, port2 } = new MessageChannel();
  register('./hooks.js', import.meta.url, { data: port2, transferList: [port2] });
  port1.on('message', send).unref();
  process.on('exit', () => {
    for (let item = receiveMessageOnPort(port1); item; item = receiveMessageOnPort(port1)) {
      send(item.message);
    }
  });

  // Module hooks do not see `require`. The loader for .js also loads .cjs.
  const { extensions } = createRequire(import.meta.url);
  for (const [extension, load] of Object.entries(extensions)) {
    extensions[extension] = (module, file) => {
      reportFile(file);
      return load?.(module, file);
    };
  }

  process.on('message', (message) => {
    if (message === RESTART) app.timeout = RESTART_TIMEOUT_MS;
  });
  // The parent asks for a stop in this way, or it has been killed.
  process.on('disconnect', () => {
    // Ctrl-C reaches both processes, and must not count twice.
    if (!app.isInterrupted && !process.emit('SIGTERM', 'SIGTERM')) process.exit();
  });
}
