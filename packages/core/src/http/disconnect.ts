import { disconnectReason } from '../serve/report.js';
import type { NodeResponse } from './message.js';

/** Calls `listener` if the client disconnects before the response has ended, or has already. */
export function onDisconnect(res: NodeResponse, listener: () => void): void {
  if (res.writableEnded) return;
  const { socket } = res.req;
  if (res.destroyed || socket.destroyed) {
    listener();
    return;
  }
  const onClose = (): void => {
    res.off('close', onClose);
    if (isQueued) socket.off('close', onClose);
    if (!res.writableEnded) listener();
  };
  // A pipelined request's response has no socket until its turn, and hears nothing of a disconnect.
  const isQueued = !res.socket;
  res.on('close', onClose);
  if (isQueued) socket.on('close', onClose);
}

/** A signal that is aborted if the client disconnects before the response has ended. */
export function disconnectSignal(res: NodeResponse): AbortSignal {
  const controller = new AbortController();
  onDisconnect(res, () => controller.abort(disconnectReason()));
  return controller.signal;
}
