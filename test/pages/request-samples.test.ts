import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { manual } from 'one-track-docs';
import { expect, test } from 'vitest';
import { quote } from '../../packages/docs/src/views/request-samples.js';
import { listen } from '../support/http.js';
import { run, scratchFolder } from '../support/processes.js';

const info = { title: 'Test', version: '1' };
const HOSTILE = `'; touch pwned; echo "$(touch pwned)" \`touch pwned\` \\ ! {a,b} [1-2] & 猫`;

/** Runs both samples of a document's one operation, which must agree. Gives what curl sent. */
async function call(path, item, rest = { openapi: '3.1.0' }) {
  const requests = [];
  const server = await listen(async (request, response) => {
    const { method, url, headers } = request;
    requests.push({
      method,
      url,
      headers,
      body: Buffer.concat(await request.toArray()).toString(),
    });
    response.end();
  });
  const [[method, operation]] = Object.entries(item);
  const paths = { [path]: { [method]: { operationId: 'it', ...operation } } };
  const router = await manual({ spec: { info, paths, ...rest }, server });
  const { body } = await router.find('GET', '/', {}, undefined, {
    path: '/',
    querystring: 'action=it',
  });
  const sample = (kind) =>
    new RegExp(`<span class="${kind}">(.*?)</code>`, 's')
      .exec(body)[1]
      .replace(/<[^>]+>/g, '')
      .replace(/&#(\d+);/g, (_entity, code) => String.fromCharCode(code));
  const line = sample('command');

  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'FILE'), 'the file');
  writeFileSync(join(cwd, 'private'), 'swordfish: 1');
  const { code, stdout } = await run('sh', ['-c', `${line} >/dev/null && ls`], {
    cwd,
    env: { no_proxy: '*' },
  });
  expect([code, stdout, requests.length]).toEqual([0, 'FILE\nprivate\n', 1]);
  expect(JSON.stringify(requests)).not.toContain('swordfish');

  const script = `const FILE = new File(['the file'], 'FILE');\n${sample('script')}`;
  await import(`data:text/javascript,${encodeURIComponent(script)}`);
  expect(essentials(requests[1])).toEqual(essentials(requests[0]));
  return requests[0];
}

/** A request without what each client chooses by itself: its usual headers, a boundary, and spacing. */
function essentials({ method, url, headers, body }) {
  const { authorization, cookie, 'x-note': note, 'content-type': type = '' } = headers;
  const isMultipart = type.startsWith('multipart/');
  return {
    line: `${method} ${decodeURI(url)}`,
    headers: [authorization, cookie, note, type.split(';')[0]],
    body: isMultipart ? body.match(/\r\n\r\n.*/g) : type.includes('json') ? JSON.parse(body) : body,
  };
}

const parameter = (place, name, example, more) => ({ in: place, name, example, ...more });
const sending = (type, media) => ({ post: { requestBody: { content: { [type]: media } } } });

test('a shell reads any quoted text back as one word', async () => {
  const unit = fc.constantFrom(...`'"\\$\`!*;&|<>(){} \na猫`);
  const texts = fc.sample(fc.string({ unit }), { seed: 8, numRuns: 300 });
  const { stdout } = await run('sh', ['-c', `printf '%s\\0' ${texts.map(quote).join(' ')}`]);
  expect(stdout.split('\0').slice(0, -1)).toEqual(texts);
});

test('control characters do not reach the terminal', () => {
  expect(quote('a\u001b[201~\u0003\rb')).toBe("'a [201~  b'");
});

test('hostile values arrive as they are, and run nothing', async () => {
  const { url, headers, body } = await call("/it's [1-2]/{id}", {
    post: {
      parameters: [
        parameter('path', 'id', HOSTILE),
        parameter('query', HOSTILE, HOSTILE),
        parameter('header', 'X-Note', "it's\r\nX-Evil: $(touch pwned)"),
        parameter('header', '@private', ''),
      ],
      requestBody: { content: { 'application/json': { example: { note: `${HOSTILE}\n` } } } },
    },
  });
  const { pathname, searchParams } = new URL(url, 'http://host');
  expect(decodeURIComponent(pathname)).toBe(`/it's [1-2]/${HOSTILE}`);
  expect([...searchParams]).toEqual([[HOSTILE, HOSTILE]]);
  expect(headers['x-note']).toBe("it's  X-Evil: $(touch pwned)");
  expect(JSON.parse(body)).toEqual({ note: `${HOSTILE}\n` });
});

test('an example cannot make curl send a file', async () => {
  expect((await call('/a', sending('text/plain', { example: '@private' }))).body).toBe('@private');
  const file = { type: 'string', format: 'binary' };
  const properties = {
    a: { example: '@private' },
    b: { example: '<private' },
    'c=@private;': file,
  };
  const { body } = await call('/a', sending('multipart/form-data', { schema: { properties } }));
  expect(body).toMatch(/\n@private\r.*\n<private\r.*\nthe file\r/s);
});

test.each([
  [{}, ['a', 'b'], 'v=a&v=b'],
  [{ explode: false }, ['a', 'b'], 'v=a,b'],
  [{ style: 'pipeDelimited' }, ['a', 'b'], 'v=a%7Cb'],
  [{ style: 'deepObject' }, { x: 1 }, 'v%5Bx%5D=1'],
  [{ style: 'deepObject' }, { x: [{ y: 1 }] }, 'v%5Bx%5D%5B0%5D%5By%5D=1'],
  [{}, { x: 1, y: 2 }, 'x=1&y=2'],
  [{ explode: false }, { x: 1, y: 2 }, 'v=x,1,y,2'],
  [{ content: { 'application/json': {} } }, { x: 1 }, 'v=%7B%22x%22%3A1%7D'],
  [{ content: { 'text/plain': {} } }, 'a', 'v=a'],
  [{ schema: { 'x-collectionFormat': 'tsv' } }, ['a', 'b'], 'v=a%09b'],
  [{}, false, 'v=false'],
])('a query parameter with %j and the example %j is sent as %s', async (more, example, query) => {
  const parameters = [parameter('query', 'v', example, more), parameter('query', 'optional')];
  expect((await call('/a', { get: { parameters } })).url).toBe(`/a?${query}`);
});

test('a path takes its styles, and a name for a value that is not described', async () => {
  const parameters = [
    parameter('path', 'a', 1, { style: 'label' }),
    parameter('path', 'b', [1, 2], { style: 'matrix' }),
  ];
  expect(await call('/{a}/{b}/{c}', { head: { parameters } })).toMatchObject({
    method: 'HEAD',
    url: '/.1/;b=1,2/c',
  });
});

test('credentials stand where their schemes want them', async () => {
  const securitySchemes = {
    a: { type: 'http', scheme: 'bearer' },
    b: { type: 'apiKey', in: 'query', name: 'key' },
    c: { type: 'apiKey', in: 'cookie', name: 'sid' },
  };
  const rest = {
    openapi: '3.0.3',
    components: { securitySchemes },
    security: [{ a: [], b: [], c: [] }],
  };
  expect(await call('/a', { delete: {} }, rest)).toMatchObject({
    method: 'DELETE',
    url: '/a?key=API_KEY',
    headers: { authorization: 'Bearer TOKEN', cookie: 'sid=API_KEY' },
  });
});

test('Swagger 2.0 gives lists and forms', async () => {
  const parameters = [
    {
      in: 'query',
      name: 'ids',
      type: 'array',
      items: { type: 'integer' },
      minItems: 2,
      required: true,
    },
    { in: 'formData', name: 'note', type: 'string', default: 'a&b' },
  ];
  expect(await call('/a', { put: { parameters } }, { swagger: '2.0' })).toMatchObject({
    url: '/a?ids=1,1',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: 'note=a%26b',
  });
});

test('a body of bytes comes from a file', async () => {
  expect(await call('/a', sending('image/png', {}))).toMatchObject({
    headers: { 'content-type': 'image/png' },
    body: 'the file',
  });
});

test.each([
  ['/a#draft', '/a?v=1'],
  ['/a?beta=true', '/a?beta=true&v=1'],
])('the path %s is requested as %s', async (path, url) => {
  expect((await call(path, { get: { parameters: [parameter('query', 'v', 1)] } })).url).toBe(url);
});

test('a file is sent with the first type that its encoding allows', async () => {
  const schema = { properties: { photo: { type: 'string', format: 'binary' } } };
  const encoding = { photo: { contentType: 'image/webp, image/png' } };
  const { body } = await call('/a', sending('multipart/form-data', { schema, encoding }));
  expect(body).toContain('Content-Type: image/webp\r\n');
});
