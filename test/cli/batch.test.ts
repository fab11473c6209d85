import { expect, test } from '../support/concurrent.js';
import { folderWith, oneTrack, SAVED_AS } from './support.js';

async function batch(lines, args = []) {
  const input = lines.map((line) => (typeof line === 'string' ? line : JSON.stringify(line)));
  const result = await oneTrack(['--batch', '-', ...args], { input: input.join('\n') });
  return { ...result, responses: result.stdout.trimEnd().split('\n').map(JSON.parse) };
}

test('responds in order, with one line for every kind of response', async () => {
  const paths = ['/wait/50', '/users/7', '/logs', '/bytes'];
  const { code, responses, stderr } = await batch([
    ...paths.map((path) => ({ path })),
    { path: '/body', body: null },
    { path: '/body', body: '/wA=', encoding: 'base64' },
  ]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: 'a log line\n' });
  expect(responses).toEqual([
    { status: 204 },
    { status: 200, body: { id: '7', tags: [1] } },
    { status: 200, body: 'result' },
    { status: 200, body: '/wA=', encoding: 'base64' },
    { status: 200, body: null },
    { status: 200, body: '/wA=', encoding: 'base64' },
  ]);
});

test('-H and -q apply to each line, whose own headers win', async () => {
  const line = { method: 'put', path: '/echo?a=1', headers: { B: 'line' }, body: 1 };
  const { responses } = await batch([line], ['-H', 'a: all', '-H', 'b: all', '-q', 'c=2']);
  expect(responses[0].body).toEqual({
    method: 'PUT',
    headers: { a: 'all', b: 'line', 'content-type': 'application/json' },
    query: { a: '1', c: '2' },
    body: 1,
  });
});

test('a bad line is reported by number, keeps its place, and the rest go on', async () => {
  const bad = [
    ['{"path":', 'is not valid JSON'],
    ['[]', 'is not an object'],
    ['{}', 'needs a "path"'],
    ['{"path":"/","method":1}', '"method" that is not a string'],
    ['{"path":"/","header":{}}', 'has the field "header"'],
    ['{"path":"/","headers":{"a":1}}', 'not an object of strings'],
    ['{"path":"/","body":"a","encoding":"hex"}', 'other than "base64"'],
    ['{"path":"/","body":"a!","encoding":"base64"}', 'is not base64'],
  ];
  const { code, responses, stderr } = await batch([
    '',
    ...bad.map(([line]) => line),
    { path: '/wait/0' },
  ]);
  const messages = bad.map(([, text], index) => `Line ${index + 2} .*${text}`);
  expect(responses).toEqual([
    ...messages.map((text) => ({
      status: 400,
      body: { code: 400, message: expect.stringMatching(text) },
    })),
    { status: 204 },
  ]);
  expect(stderr.trimEnd().split('\n')).toEqual(messages.map((text) => expect.stringMatching(text)));
  expect(code).toBe(1);
});

test('a stream that fails or never ends, and a line past the limit, cost one line each', async () => {
  const { code, responses, stderr } = await batch([
    { path: '/breaks' },
    { path: '/endless' },
    'x'.repeat(64 * 2 ** 20 + 1),
    { path: '/wait/0' },
  ]);
  expect([code, responses.map(({ status }) => status)]).toEqual([1, [500, 500, 413, 204]]);
  expect(stderr).toMatch(
    /^Line 1: Error: the disk went away.*^Line 2: .*over 64 MiB.*Line 3 is longer than 64 MiB/ms,
  );
});

test.each(Object.entries(SAVED_AS))('reads a file of %s', async (_name, save) => {
  const calls = save('{"path":"/body","body":"Zoë 🚂"}\n{"path":"/wait/0"}\n');
  const cwd = folderWith({ 'calls.jsonl': calls });
  expect(await oneTrack(['--batch', 'calls.jsonl'], { cwd })).toMatchObject({
    code: 0,
    stdout: '{"status":200,"body":"Zoë 🚂"}\n{"status":204}\n',
    stderr: '',
  });
});

test('a line in another encoding reaches no route', async () => {
  const input = Buffer.from('{"path":"/body","body":"Zoë"}\n{"path":"/wait/0"}', 'latin1');
  const { stdout, stderr } = await oneTrack(['--batch', '-'], { input });
  expect(stdout).toMatch(/^{"status":400,.*\n{"status":204}\n$/);
  expect(stderr).toBe('one-track: Line 1 is not valid UTF-8. Save it as UTF-8\n');
});

test.each([[undefined], [2]])(
  'a JSON array gets one line of advice (indent %s)',
  async (indent) => {
    const input = JSON.stringify([{ path: '/users/7' }, { path: '/users/8' }], null, indent);
    expect(await oneTrack(['--batch', '-'], { input })).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(/^one-track: stdin is a JSON array, .*JSON Lines.*\n$/),
    });
  },
);

test('a method that does not exist names its line', async () => {
  const { responses, stderr } = await batch([
    { path: '/users/7' },
    { method: 'GTE', path: '/users/7' },
  ]);
  expect(responses.map(({ status }) => status)).toEqual([200, 501]);
  expect(stderr).toBe('one-track: Line 2 has the method "GTE", which no route has\n');
});
