import { EXIT } from '../exit.js';
import { Output } from './output.js';
import { printable, printableLine } from './printable.js';

/** Where a command writes. */
export interface Streams {
  stdout: Output;
  stderr: Output;
  /** Writes one line to stderr, under the program's name. */
  complain(message: string): void;
  /** Writes what a route threw to stderr, with its stack. */
  report(error: unknown, subject?: string): void;
}

/** Runs `action`, and resolves to the exit code once all output has drained. */
export async function withStreams(
  program: string,
  action: (streams: Streams) => number | Promise<number>,
): Promise<number> {
  const stdout = new Output(process.stdout);
  const stderr = new Output(process.stderr);
  const complain = (message: string): void => {
    stderr.write(`${stderr.paint('red', `${program}:`)} ${printableLine(message)}\n`);
  };
  const report = (error: unknown, subject?: string): void => {
    const { inspect } = process.getBuiltinModule('node:util');
    stderr.write(printable(`${subject ? `${subject}: ` : ''}${inspect(error)}\n`));
  };

  let code = await action({ stdout, stderr, complain, report });
  await stdout.drained();
  // A reader that has seen enough, as `head` does, is no failure. A socket says so with a reset.
  if (stdout.failure && !['EPIPE', 'ECONNRESET'].includes(stdout.failure.code ?? '')) {
    complain(`Cannot write the output: ${stdout.failure.message}`);
    code = EXIT.failed;
  }
  await stderr.drained();
  return code;
}
