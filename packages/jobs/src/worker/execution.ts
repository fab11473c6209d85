import { type Answer, type AnyRouteManager, type Call, type Context, respond } from 'one-track';
import { CALLER } from 'one-track/internal';
import type { OnError } from '../types.js';

/** The reason with which `ctx.signal` is aborted when time runs out, as by `AbortSignal.timeout`. */
const timeoutReason = (message: string): Error => new DOMException(message, 'TimeoutError');

/** One run of a call or a job. It owns `ctx.signal`, and can be interrupted. */
export class Execution {
  /** Names the call or job for an error message, once it has started. */
  describe: (() => string) | undefined;
  #controller: AbortController | undefined;
  #abortReason: Error | undefined;
  #expiryTimer: NodeJS.Timeout | undefined;
  #reject: ((reason: Error) => void) | undefined;
  #isOver = false;

  /** `expiresAt` is when the caller stops waiting, on the clock of `performance.now()`. */
  constructor(readonly expiresAt = Infinity) {}

  /** Created on first use, together with its timer, because most handlers never read it. */
  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController();
      if (this.#abortReason) this.#controller.abort(this.#abortReason);
      else if (!this.#isOver) this.#watchExpiry();
    }
    return this.#controller.signal;
  }

  /** Runs a route with this execution's signal. */
  respond(router: AnyRouteManager, request: Call, onError: OnError<Context>): Promise<Answer> {
    return respond(router, Object.assign({ [CALLER]: this }, request), { onError });
  }

  /** Keeps from `onError` the errors that only repeat that the signal was aborted. */
  unlessAborted(onError: OnError<Context>): OnError<Context> {
    return (error, ctx) => {
      const reason = this.#abortReason;
      return (reason && [error, (error as Error)?.cause].includes(reason)) || onError(error, ctx);
    };
  }

  /**
   * Resolves with the result of `action`, which must not reject. Rejects at once if the execution is
   * interrupted first, as it is after `timeout` milliseconds. `describe` names it for that error.
   */
  run<T>(
    action: () => Promise<T>,
    timeout: number | undefined,
    describe: () => string,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#isOver) return reject(this.#abortReason);
      this.describe = describe;
      const timeOut = (): void =>
        this.interrupt(timeoutReason(`${describe()} timed out after ${timeout} ms`));
      const timer = timeout === undefined ? undefined : setTimeout(timeOut, timeout);
      this.#reject = (reason) => {
        clearTimeout(timer);
        reject(reason);
      };
      action().then((result) => {
        this.#isOver = true;
        clearTimeout(timer);
        clearTimeout(this.#expiryTimer);
        resolve(result);
      });
    });
  }

  /** Aborts the signal and stops waiting for the handler, unless that has finished. */
  interrupt(reason: Error): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#reject?.(reason);
    this.#abort(reason);
  }

  #watchExpiry(): void {
    const left = this.expiresAt - performance.now();
    const expire = (): void => this.#abort(timeoutReason("The caller's time-out has passed"));
    if (left <= 0) expire();
    // A timer for longer than this would fire at once.
    else if (left < 2 ** 31) this.#expiryTimer = setTimeout(expire, left).unref();
  }

  #abort(reason: Error): void {
    clearTimeout(this.#expiryTimer);
    this.#abortReason ??= reason;
    this.#controller?.abort(reason);
  }
}
