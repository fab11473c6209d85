import { isError, isThenable, printable } from '../base/values.js';

type OnError<Ctx> = ((error: unknown, ctx: Ctx) => unknown) | undefined;

const disconnects = new WeakSet<object>();

/** Tells `onError`. A reporter that fails must not take the response, or the process, with it. */
export function report<Ctx>(error: unknown, ctx: Ctx, onError: OnError<Ctx> = logError): void {
  (async () => onError(error, ctx))().catch(logError);
}

/** Runs a function that only observes a request. What it throws, now or later, goes to `onError`. */
export function observe<Ctx>(observer: () => unknown, ctx: Ctx, onError: OnError<Ctx>): void {
  try {
    const result = observer();
    if (isThenable(result)) result.then(undefined, (error) => report(error, ctx, onError));
  } catch (error) {
    report(error, ctx, onError);
  }
}

/** The reason with which `ctx.signal` is aborted when an HTTP client disconnects. */
export function disconnectReason(): Error {
  const reason = new DOMException('The client disconnected', 'AbortError');
  disconnects.add(reason);
  return reason;
}

/** Whether an error only says that the client disconnected, which is no fault of the server. */
export function isDisconnect(error: unknown): boolean {
  return disconnects.has(error as object) || disconnects.has(Object(error).cause);
}

/** A message may quote the request, so one that could steer a terminal is written with escapes. */
function logError(error: unknown): void {
  const texts: string[] = [];
  const errors = new Set([error]);
  for (const each of errors) {
    if (typeof each === 'string') texts.push(each);
    if (!isError(each)) continue;
    texts.push(String(each.stack ?? each));
    for (const inner of [each.cause, (each as AggregateError).errors].flat()) errors.add(inner);
  }
  const text = texts.join('\nCaused by ');
  const safe = printable(text);
  console.error(safe === text ? error : safe);
}
