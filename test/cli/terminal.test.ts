import { stripVTControlCharacters } from 'node:util';
import { expect, test } from '../support/concurrent.js';
import { run } from '../support/processes.js';
import { BINARY, folderWith, oneTrack, withApp } from './support.js';

/** What a shell line sends to a real pseudo-terminal. */
async function onTerminal(line, { env = {}, cwd = undefined } = {}) {
  const script =
    process.platform === 'darwin'
      ? 'script -q /dev/null sh -c "$LINE"'
      : 'script -qc "$LINE" /dev/null';
  const { stdout } = await run('sh', ['-c', `${script} < /dev/null`], {
    cwd,
    env: { LINE: withApp(line), SHELL: '/bin/sh', TERM: 'xterm', NO_COLOR: '1', ...env },
  });
  return stdout.replaceAll('\r\n', '\n');
}

test('JSON is indented, and coloured unless NO_COLOR is set', async () => {
  const plain = '{\n  "id": "7",\n  "tags": [\n    1\n  ]\n}\n';
  expect(await onTerminal('app /users/7')).toBe(plain);
  expect(await onTerminal('app /users/7', { env: { NO_COLOR: '' } })).toContain(
    '\x1b[34m"id"\x1b[0m: \x1b[32m"7"\x1b[0m,\n',
  );
});

test('a response without a body shows its head', async () => {
  expect(await onTerminal('app /moved')).toBe('302 Found\nlocation: /users/7\n');
});

test('an unmatched request shows its path', async () => {
  expect(await onTerminal('app /user/7')).toContain('No route matches GET /user/7.\nDid you mean:');
});

test('the help is coloured, and wraps at the width of the terminal', async () => {
  const shown = await onTerminal('stty cols 60; app user --help', { env: { NO_COLOR: '' } });
  expect(shown).toContain('\x1b[1mFields\x1b[0m\n  \x1b[36m--id <string>\x1b[0m');
  const options = stripVTControlCharacters(shown).split('Options')[1].split('\n');
  expect(Math.max(...options.map(({ length }) => length))).toBeOneOf([55, 56, 57, 58, 59, 60]);
});

test('validation issues replace the JSON of the error', async () => {
  const cwd = folderWith({
    'app.mjs': `import Router from 'one-track'; import validate from 'one-track-validate'; import { z } from 'zod';
      export default new Router().POST('buy', '/', validate({ body: { count: z.int('must be whole') } }), () => 1).GET('/:page', () => 'a page');`,
  });
  const oneTrack = `"${process.execPath}" "${BINARY}" app.mjs`;
  expect(await onTerminal(`${oneTrack} buy --count 1.5; ${oneTrack} buy`, { cwd })).toBe(
    'one-track: --count: must be whole\none-track: "buy" matches a path. To run the command, end the line with --\na page\n',
  );
});

test('binary data is held back', async () => {
  expect(await onTerminal('app /bytes')).toMatch(/^one-track: Binary data is not shown.*\n$/);
});

test.each([
  'app /steering/text',
  'app /steering/json',
  'app /steering/stream',
  'app /steering/header -i',
  'app /steering/error',
  `echo '{"path":"/steering/json"}' | app --batch -`,
])('data cannot steer the terminal: %s', async (line) => {
  const shown = await onTerminal(line);
  expect(shown).toContain('\\u009b');
  expect(shown).toMatch(/^[ -~\n]+$/);
});

test('a pipe gets the same data untouched', async () => {
  expect((await oneTrack(['/steering/text'])).stdout).toBe('a\x1b]0;title\x07\x9b\u202e\rb');
});

test('a long batch counts its progress on the terminal, and not in its output', async () => {
  const cwd = folderWith({ calls: '{"path":"/wait/1100"}\n{"path":"/qqqqqq"}\n' });
  const shown = await onTerminal('app --batch calls > responses; cat responses', { cwd });
  expect(shown.replaceAll('\x1b[K', '')).toMatch(
    /^1 done, 0 failed\r(2 done, 1 failed\r)?2 done, 1 failed\n{"status":204}\n{"status":404.*\n$/,
  );
});
