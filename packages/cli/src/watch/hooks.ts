// Module hooks that report each imported file. Node runs them on a thread of their own.
import { statSync } from 'node:fs';
import type { InitializeHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { MessagePort } from 'node:worker_threads';

/** A file that the watched process has loaded, as it was at that moment. */
export type LoadedFile = ReturnType<typeof snapshotOf>;

let port: MessagePort;

/** Receives the port to the main thread. */
export const initialize: InitializeHook<MessagePort> = (given) => {
  port = given;
};

/** Reports a file before it is parsed, so that one with a syntax error is watched too. */
export const resolve: ResolveHook = async (specifier, context, nextResolve) => {
  const resolved = await nextResolve(specifier, context);
  if (resolved.url.startsWith('file:')) port.postMessage(snapshotOf(fileURLToPath(resolved.url)));
  return resolved;
};

/** Describes a file as it is now. `version` differs once it has been written or replaced. */
export function snapshotOf(path: string): { path: string; version: string } {
  const stats = statSync(path, { throwIfNoEntry: false });
  return { path, version: `${stats?.ino}:${stats?.mtimeMs}:${stats?.size}` };
}
