import type { AnyRouteManager, App, AppOptions } from 'one-track';
import type { AppRun } from 'one-track/internal';
import { EXIT, InputError, Interrupted } from './exit.js';
import type { Streams } from './output.js';

/** What a module exports, and what `run` takes. */
export type Runnable = AnyRouteManager | App;

/** Under this key, what `defineApp` returns has a function that starts it. */
const RUN = Symbol.for('one-track.app');

/** How long stopping may take. Kubernetes kills a process after 30 s. */
const STOP_TIMEOUT_MS = 25_000;

/** Services cut off their own work at the time limit. This much later, the wait for them ends too. */
const OVERTIME_MS = 1000;

// Under npm or npx, one Ctrl-C arrives twice: from the terminal, and forwarded by npm.
const DUPLICATE_WINDOW_MS = 50;

/** Whether a value is what `defineApp` returns, in any installed copy of one-track. */
export function isApp(value: unknown): value is App & { [RUN](): AppRun } {
  return RUN in Object(value);
}

/** The app or plain router of one command line, with the signals that stop it and their time limit. */
export class RunningApp {
  /** What the app's setup returned. A plain router is an app with no other option. */
  options!: AppOptions;
  /** What is being waited for, to name it if it never ends. */
  activity = 'The setup function';
  /** How many milliseconds stopping may take. */
  timeout = STOP_TIMEOUT_MS;
  /** Whether a signal has arrived. It is handled a moment later. */
  isInterrupted = false;
  /** That signal, once it has been handled. From then on, another one ends the process at once. */
  signal: NodeJS.Signals | undefined;
  #onSignal: NodeJS.SignalsListener | undefined;
  #releaseSignals: (() => void) | undefined;
  #run: AppRun | undefined;
  #deadline: number | undefined;
  #timer: NodeJS.Timeout | undefined;
  #abandon: ((code: number) => void) | undefined;
  #started: Promise<this> | undefined;
  #stopped: Promise<boolean> | undefined;

  constructor(readonly streams: Streams) {}

  /** How many milliseconds are left for stopping. */
  get timeLeft(): number {
    if (this.#deadline === undefined) return this.timeout;
    return Math.max(0, Math.ceil(this.#deadline - performance.now()));
  }

  /** Resolves to the exit code of `action`, once the app has stopped and the output has drained. */
  async during(action: () => Promise<number>): Promise<number> {
    let code: number;
    try {
      code = await new Promise((resolve, reject) => {
        this.#abandon = resolve;
        action().then(resolve, reject);
      });
    } catch (error) {
      code = error instanceof Interrupted ? EXIT.interrupted : EXIT.usage;
      if (error instanceof InputError) this.streams.complain(error.message);
      else if (code === EXIT.usage) throw error;
    } finally {
      await this.stop();
    }
    return this.streams.finish((await this.stop()) ? code : code || EXIT.failed);
  }

  /** Loads the app and runs its setup, once. `name` is for the message if that fails. */
  start(name: string, load: () => Promise<Runnable>): Promise<this> {
    this.#started ??= load().then((runnable) => this.#setUp(runnable, name));
    return this.#started;
  }

  async #setUp(runnable: Runnable, name: string): Promise<this> {
    if (!isApp(runnable)) {
      this.options = { router: runnable as AnyRouteManager };
      return this;
    }
    // The setup function has the app's signal, and is waited for.
    this.catchSignals(() => {});
    this.#run = runnable[RUN]();
    try {
      this.options = await this.#run.ready;
    } catch (cause) {
      if (this.isInterrupted && Object(cause).name === 'AbortError') throw new Interrupted();
      const { describeThrown } = await import('./binary/load-error.js');
      throw new InputError(`Cannot start ${name}: ${describeThrown(cause)}`, { cause });
    }
    if (this.isInterrupted) throw new Interrupted();
    this.#onSignal = undefined;
    return this;
  }

  /**
   * Makes the first signal begin the stop and call `onSignal`. An app catches both from its start, a
   * plain router on demand. Between its setup and the next call of this, an app stops at once.
   */
  catchSignals(onSignal: NodeJS.SignalsListener, names = ['SIGINT', 'SIGTERM']): void {
    this.#onSignal = onSignal;
    if (this.#releaseSignals) return;
    let timer: NodeJS.Timeout | undefined;
    const listener: NodeJS.SignalsListener = (name) => {
      if (this.signal) process.exit(EXIT.interrupted);
      this.isInterrupted = true;
      timer ??= setTimeout(() => {
        this.signal = name;
        this.beginStop();
        if (this.#onSignal) this.#onSignal(name);
        else if (!this.#stopped) this.endBy(name);
      }, DUPLICATE_WINDOW_MS);
    };
    for (const name of names) process.on(name, listener);
    this.#releaseSignals = () => {
      for (const name of names) process.off(name, listener);
      clearTimeout(timer);
    };
  }

  /** Stops the app, and then gives a signal its default effect. */
  async endBy(name: NodeJS.Signals): Promise<void> {
    await this.stop();
    process.kill(process.pid, name);
    this.#abandon?.(EXIT.interrupted);
  }

  /** Aborts the app's signal, and starts the time limit. */
  beginStop(): void {
    if (this.#deadline !== undefined) return;
    this.#deadline = performance.now() + this.timeout;
    if (!this.#run || this.#stopped) return;
    const message = (): string => `${this.activity} did not finish within ${this.timeout / 1000} s`;
    this.#timer = setTimeout(() => this.abandon(message()), this.timeout + OVERTIME_MS);
    this.#run.beginStop();
  }

  /** Gives up waiting for the action, and says why. The app is stopped all the same. */
  abandon(reason: string): void {
    this.streams.complain(reason);
    this.#abandon?.(EXIT.failed);
  }

  /** Runs the `onStop` functions, once, and resolves to whether all of them succeeded. */
  stop(): Promise<boolean> {
    this.#stopped ??= this.#close();
    return this.#stopped;
  }

  async #close(): Promise<boolean> {
    clearTimeout(this.#timer);
    try {
      await this.#run?.stop({ timeout: this.timeLeft });
      return true;
    } catch (error) {
      for (const line of (error as Error).message.split('\n')) this.streams.complain(line);
      return false;
    } finally {
      this.#releaseSignals?.();
    }
  }
}
