// Control characters other than tabs and line ends, and those that reorder what follows them.
const UNSAFE = /(?![\t\n]|\r\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** Text that cannot steer a terminal. The escapes are JSON's, so that JSON keeps its value. */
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
