import { describe, expect, test } from '../support/concurrent.js';
import { folderWith, oneTrack, SAVED_AS } from './support.js';

test('prints compact JSON, and exits although the module holds a timer', async () => {
  expect(await oneTrack(['users/Zoë 7'])).toMatchObject({
    code: 0,
    stdout: '{"id":"Zoë 7","tags":[1]}\n',
    stderr: '',
  });
});

test('passes headers, query fields and a body, which makes it a POST', async () => {
  const { stdout } = await oneTrack([
    ...['/echo?a=1', '-q', 'a=x&y=é', '-q', '__proto__=', '-d', '{"n":1}'],
    ...['-H', 'Accept: a', '-H', 'accept:b', '-H', 'cookie: c=1', '-H', 'cookie: d=2'],
  ]);
  expect(JSON.parse(stdout)).toEqual({
    method: 'POST',
    headers: { accept: 'a, b', cookie: 'c=1; d=2', 'content-type': 'application/json' },
    query: { a: ['1', 'x&y=é'], ['__proto__']: '' },
    body: { n: 1 },
  });
});

test('reads a form', async () => {
  const args = ['/body', '-H', 'content-type: application/x-www-form-urlencoded', '-d', '-'];
  const { stdout } = await oneTrack(args, { input: 'a=1&a=%C3%A9+b\n' });
  expect(stdout).toBe('{"a":["1","é b"]}\n');
});

test('keeps what a route logs out of the result', async () => {
  expect(await oneTrack(['/logs'])).toMatchObject({ stdout: 'result', stderr: 'a log line\n' });
});

test('prints an unmatched request to stderr, with the nearest route', async () => {
  expect(await oneTrack(['/user/7'])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: '{"code":404,"message":"Not Found"}\nDid you mean:\n  GET  /users/:id\n',
  });
});

test('tells the status of a failure that has no body', async () => {
  expect((await oneTrack(['HEAD', '/qqqqqq'])).stderr).toMatch(/^404 Not Found\n.*--routes lists/s);
});

test('shows the path that matched no route, with a hint if Git Bash has rewritten it', async () => {
  expect((await oneTrack(['/qqqqqq'])).stderr).toContain('No route is near GET /qqqqqq.');
  const { code, stderr } = await oneTrack(['C:/Program Files/Git/users/7']);
  expect(code).toBe(1);
  expect(stderr).toMatch(/GET C:\/Program Files\/Git\/users\/7.*\nGit Bash .*MSYS_NO_PATHCONV=1/s);
});

test.each([
  ['/breaks', 'half', /^The answer broke off: .*the disk went away/],
  ['/missing-file', '', /ENOENT.*"code":500/s],
])('a stream that fails exits with 1: %j', async (path, stdout, message) => {
  const stderr = expect.stringMatching(message);
  expect(await oneTrack([path])).toMatchObject({ code: 1, stdout, stderr });
});

describe('-d @file', () => {
  const post = (content) =>
    oneTrack(['/body', '-d', '@body.json'], { cwd: folderWith({ 'body.json': content }) });

  test.each(Object.entries(SAVED_AS))('reads %s', async (_name, save) => {
    expect((await post(save('{\n"name":"Zoë 🚂"\n}\n'))).stdout).toBe('{"name":"Zoë 🚂"}\n');
  });

  test.each([
    [Buffer.from('"Zoë"', 'latin1'), 'body.json is not valid UTF-8'],
    [Buffer.from('[1]', 'utf16le'), 'body.json has NUL bytes'],
    ['', 'body.json is empty'],
  ])('rejects %o', async (content, message) => {
    const stderr = expect.stringContaining(message);
    expect(await post(content)).toMatchObject({ code: 2, stdout: '', stderr });
  });
});

test.each([
  [[], 'Give a path to call'],
  [['DELETE'], 'Give a path to call'],
  [['/users/a', 'b'], 'Quote a path that has spaces'],
  [['/echo', '--nope'], "Unknown option '--nope'. See --help"],
  [['/echo', '-H', 'no colon'], `-H takes 'name: value', not "no colon"`],
  [['/echo', '-q', 'flag'], '-q takes name=value, not "flag"'],
  [['/echo', '-d', '{a}'], 'The argument of -d is not valid JSON'],
  [['/echo', '-d', '1', '-d', '2'], 'Give --data only once'],
  [['/echo', '-d', '@nope.json'], 'Cannot read nope.json: no such file or directory'],
  [['/echo', '-d', 'a', '-H', 'content-type: multipart/form-data'], 'cannot send a multipart'],
  [['/echo', '-d', 'a=%E9', '-H', 'content-type: application/x-www-form-urlencoded'], 'not UTF-8'],
  [['/echo', '--json'], '--json does not go with a call'],
  [['--rutes'], "Unknown option '--rutes'. Did you mean --routes?"],
  [['/echo', '--port', '80'], 'It is an option of --serve'],
  [['--serve', '--port', '8o'], '--port must be a number from 0 to 65535, not "8o"'],
  [['--serve', '--mcp'], '--mcp does not go with --serve'],
  [['--work', 'a', '--nats', 'nats://'], 'take a URL such as'],
  [['/echo', '--batch', '-'], '--batch takes no method or path'],
  [['--batch', 'nope.jsonl'], 'Cannot read nope.jsonl'],
])('wrong usage is one line and exit code 2: %j', async (args, message) => {
  const { code, stdout, stderr } = await oneTrack(args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toMatch(/^one-track: .*\n$/);
  expect(stderr).toContain(message);
});

test('--routes prints a table, or JSON', async () => {
  expect((await oneTrack(['--routes'])).stdout).toMatch(
    /^METHOD {2}PATH +NAME {2}SUMMARY\nGET {5}\/users\/:id +user {2}One user\nALL {5}\/echo\n/,
  );
  expect(JSON.parse((await oneTrack(['--routes', '--json'])).stdout).slice(0, 2)).toEqual([
    { method: 'GET', path: '/users/:id', name: 'user', summary: 'One user' },
    { method: 'ALL', path: '/echo' },
  ]);
});

test('--openapi prints the document', async () => {
  const { code, stdout } = await oneTrack(['--openapi']);
  expect(code).toBe(0);
  expect(JSON.parse(stdout).paths['/users/{id}'].get).toMatchObject({ operationId: 'user' });
});
