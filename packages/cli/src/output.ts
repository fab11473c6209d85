import type { Answer } from 'one-track';
import { EXIT } from './exit.js';

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, cyan: 36 };

/** Standard output or standard error. */
export class Output {
  readonly isTerminal: boolean;
  /** Whether it understands escape sequences. */
  readonly isCapable: boolean;
  /** Why nothing more can be written: a closed pipe, a full disk. */
  failure: NodeJS.ErrnoException | undefined;
  /** Resolves once all that went through `write` is out. */
  drained: Promise<void> = Promise.resolve();

  constructor(readonly stream: NodeJS.WriteStream) {
    this.isTerminal = stream.isTTY === true;
    this.isCapable = this.isTerminal && process.env.TERM !== 'dumb';
  }

  /** Resolves once the system has taken the chunk, so awaiting it follows a slow reader's pace. */
  write(chunk: string | Uint8Array): Promise<void> {
    if (this.failure) return this.drained;
    this.drained = new Promise((resolve) => {
      this.stream.write(chunk, (error) => {
        if (error && !this.failure) {
          this.failure = error;
          // The same error follows as an event, which would end the process with a stack.
          this.stream.once('error', () => {});
        }
        resolve();
      });
    });
    return this.drained;
  }

  /** The text in a style, on a terminal and unless NO_COLOR is set. */
  paint(style: keyof typeof STYLES, text: string): string {
    return this.isCapable && !process.env.NO_COLOR ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  }
}

/** Where a command writes. */
export class Streams {
  readonly stdout = new Output(process.stdout);
  readonly stderr = new Output(process.stderr);

  constructor(readonly program: string) {}

  /** Writes one line to stderr, under the program's name. */
  complain(message: string): void {
    const name = this.stderr.paint('red', `${this.program}:`);
    this.stderr.write(`${name} ${printableLine(message)}\n`);
  }

  /** Writes what a route threw to stderr, with its stack. */
  report(error: unknown, subject?: string): void {
    const { inspect } = process.getBuiltinModule('node:util');
    this.stderr.write(printable(`${subject ? `${subject}: ` : ''}${inspect(error)}\n`));
  }

  /** Resolves to the exit code once all output has drained. That is `code`, unless output was lost. */
  async finish(code: number): Promise<number> {
    await this.stdout.drained;
    const { failure } = this.stdout;
    // A reader that has seen enough, as `head` does, is no failure. A socket says so with a reset.
    const isLost = failure && !['EPIPE', 'ECONNRESET'].includes(failure.code ?? '');
    if (isLost) this.complain(`Cannot write the output: ${failure.message}`);
    await this.stderr.drained;
    return isLost ? EXIT.failed : code;
  }
}

// Control characters other than tabs and line ends, and those that reorder what follows them.
const UNSAFE = /(?![\t\n]|\r\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/**
 * Text that cannot steer a terminal. The escapes are JSON's, so that JSON keeps its value. Core has
 * the same function, but importing one-track/internal would slow each start.
 */
export function printable(text: string): string {
  return text.replace(
    UNSAFE,
    (unsafe) => `\\u${unsafe.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The same, on one line. */
export function printableLine(text: string): string {
  return printable(text.replace(/(?:\r?\n|\t)\s*/g, ' '));
}

/** The payload, if it is the JSON that core made of a value. */
export function jsonOf({ body, payload }: Answer): string | undefined {
  return typeof payload === 'string' && typeof body !== 'string' ? payload : undefined;
}

/** The text in the colour of a status code. */
export function paintStatus(status: number, text: string, output: Output): string {
  return output.paint(status >= 400 ? 'red' : status >= 300 ? 'yellow' : 'green', text);
}

/** A string, with its colon if it is a key, or another scalar. */
const JSON_TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(:)?|[\w.+-]+/g;

/** JSON unchanged for a pipe, or indented and coloured for a terminal. */
export function formatJson(json: string, output: Output): string {
  if (!output.isTerminal) return `${json}\n`;
  const indented = printable(`${JSON.stringify(JSON.parse(json), null, 2)}\n`);
  return indented.replace(JSON_TOKEN, (token, string, colon) =>
    colon ? output.paint('blue', string) + colon : output.paint(string ? 'green' : 'yellow', token),
  );
}
