import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run, start, writeFiles } from '../support/processes.js';

export const BINARY = join(ROOT, 'packages/cli/bin/one-track.js');
export const APP = join(ROOT, 'test/cli/app.js');

/** Runs the binary on the routes of app.js. */
export const oneTrack = (args, options?) => run(process.execPath, [BINARY, APP, ...args], options);

/** A shell line in which `app` stands for the binary with app.js. */
export const withApp = (line) =>
  `app() { "${process.execPath}" "${BINARY}" "${APP}" "$@"; }; ${line}`;

/** Runs a pipeline, which fails if any part of it does. */
export const shell = (line) => run('bash', ['-o', 'pipefail', '-c', withApp(line)]);

/** A folder with these files, in which the packages can be imported. */
export function folderWith(files) {
  const folder = writeFiles(files);
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  return folder;
}

/** The same text, as different programs save it. */
export const SAVED_AS = {
  'UTF-8 with a BOM': (text) => `\ufeff${text}`,
  'UTF-16LE with CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'CRLF and blank lines': (text) => `\r\n${text.replaceAll('\n', '\r\n \t\r\n')}`,
};

/** Starts the binary on the routes of slow.js. */
export const startSlow = (args, options?) =>
  start(process.execPath, [BINARY, join(ROOT, 'test/cli/slow.js'), ...args], options);
