import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from './concurrent.js';

/** The top folder of the repository. */
export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The environment of a program that uses the npm registry. See `env` in vitest.config.js. */
export const ONLINE = { NODE_EXTRA_CA_CERTS: process.env.REGISTRY_CA_CERTS };

/** The environment of a large tool, such as npm or the compiler. */
export const OPTIMIZE_LATE = {
  NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, 'test/support/optimize-late.cjs'))}`,
};

/** An empty folder outside the repository, removed when the test ends. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'one-track-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Writes files, by path, into a folder, and gives that folder. An object is written as JSON. */
export function writeFiles(files, folder = scratchFolder()) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content));
  }
  return folder;
}

/** Starts a program, which is killed when the test ends if it has not exited by then. */
export function start(command, args, { env, cwd = ROOT, input } = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  // A program may exit without reading its input.
  child.stdin.on('error', () => {}).end(input);
  const exited = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }));

  /** Resolves with the match once the program has printed `pattern` on that stream. */
  function printed(pattern, name = 'stdout') {
    return new Promise((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output[name]);
        if (match) resolve(match);
      };
      child[name].on('data', look);
      look();
      exited.then(() =>
        reject(new Error(`Exited before printing ${pattern}:\n${output.stdout}${output.stderr}`)),
      );
    });
  }

  return { child, exited, printed };
}

/** Runs a program to its end: `{ code, stdout, stderr }`. */
export function run(command, args, options) {
  return start(command, args, options).exited;
}
