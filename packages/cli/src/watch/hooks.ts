// Module hooks that report each imported file. Node runs them on a thread of their own.
import type { InitializeHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import { snapshotOf } from './files.js';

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
