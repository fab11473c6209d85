const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, cyan: 36 };

/** A colour or weight. */
export type Style = keyof typeof STYLES;

/** Standard output or standard error. */
export class Output {
  readonly isTerminal: boolean;
  /** Whether it understands escape sequences. */
  readonly isCapable: boolean;
  /** Why nothing more can be written: a closed pipe, a full disk. */
  failure: NodeJS.ErrnoException | undefined;
  readonly #stream: NodeJS.WriteStream;
  #written: Promise<void> = Promise.resolve();

  constructor(stream: NodeJS.WriteStream) {
    this.#stream = stream;
    this.isTerminal = stream.isTTY === true;
    this.isCapable = this.isTerminal && process.env.TERM !== 'dumb';
  }

  /** The width of the terminal, if it is one and reports a width. */
  get columns(): number | undefined {
    return this.#stream.columns || undefined;
  }

  /** Resolves once the system has taken the chunk, so awaiting it follows a slow reader's pace. */
  write(chunk: string | Uint8Array): Promise<void> {
    if (this.failure) return this.#written;
    this.#written = new Promise((resolve) => {
      this.#stream.write(chunk, (error) => {
        if (error && !this.failure) {
          this.failure = error;
          // The same error follows as an event, which would end the process with a stack.
          this.#stream.once('error', () => {});
        }
        resolve();
      });
    });
    return this.#written;
  }

  /** Resolves once all that went through `write` is out. */
  drained(): Promise<void> {
    return this.#written;
  }

  /** The text in a style, on a terminal and unless NO_COLOR is set. */
  paint(style: Style, text: string): string {
    return this.isCapable && !process.env.NO_COLOR ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  }
}
