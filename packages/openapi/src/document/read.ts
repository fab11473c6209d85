import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { markedEncoding, naming } from 'one-track/internal';
import { lazy } from '../lazy.js';

let yaml: typeof import('./yaml.js') | undefined;
let isYamlNeeded = false;

/**
 * Runs a function that reads data files. The YAML parser is slow to import, so it is imported only
 * when the first YAML file turns up, and the function is then run again.
 */
export async function withParsers<Result>(read: () => Result): Promise<Result> {
  if (yaml) return read();
  try {
    const result = read();
    if (!isYamlNeeded) return result;
  } catch (error) {
    if (!isYamlNeeded) throw error;
  }
  yaml = await importYaml();
  return read();
}

/**
 * The parser is CommonJS and requires Node's own modules. In an ES module that esbuild has bundled,
 * `require` is a stand-in that fails unless there is a global one, so one is lent for the import.
 */
const importYaml = lazy(() => {
  if (typeof require === 'undefined' || 'require' in globalThis) return import('./yaml.js');
  Reflect.set(globalThis, 'require', process.getBuiltinModule);
  return import('./yaml.js').finally(() => Reflect.deleteProperty(globalThis, 'require'));
});

/** Whether there is a file at this path, and not a folder or a device. */
export function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** Whether a file's name says that it holds YAML or JSON. */
export function isDataFile(file: string): boolean {
  return /\.(ya?ml|json)$/i.test(file);
}

/** Reads a JSON file, or any other as YAML, inside `withParsers`. An error names the file and line. */
export function readData(file: string): unknown {
  const text = readText(file);
  return naming(file, () => {
    try {
      if (/\.json$/i.test(file)) return parseJson(text);
      if (yaml) return yaml.parseYaml(text);
      isYamlNeeded = true;
      throw new Error('The YAML parser is not imported yet');
    } catch (cause) {
      const mistake = pastingMistake(text);
      throw mistake ? new SyntaxError(`${(cause as Error).message}. ${mistake}`, { cause }) : cause;
    }
  });
}

/** Names what copying from a web page leaves behind, which a parser's own message does not. */
function pastingMistake(text: string): string | undefined {
  if (/^\s*```/.test(text)) return 'Remove the Markdown code fence around the content';
  const space = text.search(/^ *-?\u00a0|:\u00a0/m);
  if (space === -1) return undefined;
  return `Line ${lineAt(text, space)} has a no-break space. Replace it with a plain space`;
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. */
export function readText(file: string): string {
  const bytes = readFileSync(file);
  // Without a mark, UTF-16 shows by the zero in its first character.
  const unmarked = bytes[0] === 0 ? 'utf-16be' : bytes[1] === 0 ? 'utf-16le' : 'utf-8';
  const encoding = markedEncoding(bytes) ?? unmarked;
  if (encoding !== 'utf-8') return new TextDecoder(encoding).decode(bytes);
  const text = bytes.toString();
  if (isUtf8(bytes)) return text.replace(/^\uFEFF+/, '');
  const line = lineAt(text, text.indexOf('\uFFFD'));
  throw new Error(`${file}: line ${line} is not UTF-8. Save the file as UTF-8`);
}

/** Parses JSON. A syntax error names its line. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const [reason] = (cause as Error).message.split(/ in JSON| at position|, (?:\.\.\.)?"/);
    // JSON.parse does not always say where it stopped, so find the longest start that could go on.
    let [good, bad] = [0, text.length + 1];
    while (bad - good > 1) {
      const middle = (good + bad) >> 1;
      if (couldGoOn(text.slice(0, middle))) good = middle;
      else bad = middle;
    }
    throw new SyntaxError(`line ${lineAt(text, good)}: ${reason}`, { cause });
  }
}

function couldGoOn(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const { message } = error as Error;
    const position = Number(/at position (\d+)/.exec(message)?.[1]);
    return message.startsWith('Unexpected end') || position >= start.length;
  }
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}
