import type { RunningApp } from './running-app.js';

/** What differs between the `one-track` binary and a program that calls `run`. */
export interface Program {
  /** How the help spells the program, such as `one-track app.js`. */
  readonly name: string;
  /** The path of the routes module, or of the program itself. */
  readonly file: string;
  /** The app, whose options are there once `load` has resolved. */
  readonly app: RunningApp;
  /** Loads and starts the app, once. `onFile` is called with each file that is compiled. */
  load(onFile?: (file: string) => void): Promise<RunningApp>;
  /** Runs the same command line in a child process that restarts on changes. */
  watch?(): Promise<number>;
}
