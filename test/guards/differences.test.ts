// The same generated requests go to Node, Koa and Fetch over sockets. The responses may differ only
// as the table in docs/transports/overview.md says, and each row of that kind must still be true.
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import RouteManager, { events, Reply, RouteError, Tap } from 'one-track';
import validate from 'one-track-validate';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { listen, send } from '../support/http.js';
import { HTTP_SERVERS } from '../support/http-servers.js';

const HOSTS = ['Koa 2', 'Koa 3', 'Fetch'];

function show(value) {
  if (value instanceof Uint8Array) return { bytes: [...value] };
  if (value instanceof File) return { file: value.name, type: value.type, size: value.size };
  if (typeof value !== 'object' || value === null) return value;
  return Object.entries(value).map(([key, item]) => [key, show(item)]);
}

function echo(params, { host: _port, ...headers }, body, ctx) {
  const { method, path, query, querystring, transport } = ctx;
  const sent = Object.entries(headers).sort();
  return { params, sent, body: show(body), method, path, query, querystring, transport };
}

const BODIES = {
  none: () => undefined,
  null: () => null,
  empty: () => '',
  html: () => '<p>é</p>',
  json: () => ({ a: [1, 'é'] }),
  zero: () => 0,
  bytes: () => Uint8Array.of(0, 255),
  blob: () => new Blob(['a,b'], { type: 'text/csv' }),
  stream: () => Readable.from(['a', 'b']),
  web: () => new Blob(['ab']).stream(),
  objects: () => Readable.from([{ a: 1 }]),
  bigint: () => ({ n: 1n }),
};
const HEADERS = {
  none: {},
  type: { 'content-type': 'text/csv' },
  length: { 'content-length': '2' },
  cookies: { 'set-cookie': ['a=1', 'b=2'] },
  etag: { etag: '"a"', vary: 'Accept' },
  location: { location: '/x?a=b c' },
  latin1: { 'content-disposition': 'attachment; filename="é.txt"' },
};
const OUTCOMES = {
  value: (body) => body,
  reply: (body, status, headers) => new Reply(body, { status, headers }),
  response: (_body, status, headers) => new Response(null, { status, headers }),
  error: (_body, status, headers) => new RouteError(Math.max(status, 400), 'No', { headers }),
  crash: () => new Error('Broken'),
  events: () => events(Readable.from(['a', { data: 1, id: 2 }])),
};

const router = new RouteManager()
  .use(
    '/echo/private',
    Tap(() => new RouteError(401)),
  )
  .ALL('/echo/*rest', echo)
  .GET('/users/:id', echo)
  .POST('/users', validate({ query: { n: z.number().optional() }, body: z.object({}) }), echo)
  .redirect('/old/:id', '/users/:id')
  .ALL('/make/:outcome/:body/:status/:headers', ({ outcome, body, status, headers }) =>
    OUTCOMES[outcome](BODIES[body](), Number(status), HEADERS[headers]),
  );

const pick = fc.constantFrom;
const joined = (pieces, maxLength) =>
  fc.array(pick(...pieces), { maxLength }).map((parts) => parts.join(''));
const mostly = (usual, other) => fc.oneof({ weight: 3, arbitrary: usual }, other);

const PLAIN_PIECES = ['a', '7', '/', 'private', '%C3%A9', '%2F', '%20', '+', ';', ':', '@', '%25'];
const ODD_PIECES = ['..', '.', '%2e', '%61', '%zz', '%ff', '\\', '#', '"', "'", '{', '|', '^'];
const QUERY_PIECES = ['a', 'n', '=', '1', '&', '+', '%20', '%zz', '[]', '?', '__proto__', '%C3%A9'];
const target = fc
  .tuple(
    pick('/echo/', '/echo/', '/users/', '/users', '/old/', '/', '/%65cho/', '//echo/'),
    mostly(joined(PLAIN_PIECES, 3), joined([...PLAIN_PIECES, ...ODD_PIECES], 3)),
    pick('', '?'),
    mostly(joined(QUERY_PIECES, 5), joined([...QUERY_PIECES, '#', "'", '"', '<'], 5)),
  )
  .map(([start, path, mark, query]) => start + path + (mark && mark + query));

const oneOrTwo = (a, b) => mostly(fc.constant(a), fc.constant([a, b]));
const headers = fc.record(
  {
    Authorization: oneOrTwo('A', 'B'),
    'x-list': oneOrTwo('a', 'b'),
    cookie: oneOrTwo('a=1', 'b=2'),
    'x-text': pick('', ' a ', 'é'),
    'if-none-match': pick('"a"', '"b"'),
  },
  { requiredKeys: [] },
);

const PART = '--b\r\nContent-Disposition: form-data; name="a"; filename="a.txt"\r\n\r\nx\r\n--b--';
const content = fc.record({
  type: pick(
    ...['application/json', 'application/vnd.a+json', 'application/x-www-form-urlencoded'],
    ...['text/plain', 'text/plain; charset=latin1', 'text/plain; charset=none', 'image/png'],
    ...['multipart/form-data; boundary=b', undefined],
  ),
  body: pick('', '{}', '{"a":1}', 'null', '{', 'a=1&a=%C3%A9', '\xff', PART, 'x'.repeat(200)),
  isChunked: fc.boolean(),
});

const keyOf = (table) => pick(...Object.keys(table));
const made = fc
  .tuple(
    keyOf(OUTCOMES),
    keyOf(BODIES),
    pick(200, 201, 204, 205, 302, 304, 404, 503),
    keyOf(HEADERS),
  )
  .map((parts) => `/make/${parts.join('/')}`);

const requests = fc.record({
  method: pick('GET', 'GET', 'POST', 'POST', 'HEAD', 'DELETE', 'OPTIONS', 'PURGE'),
  path: fc.oneof(target, made),
  headers,
  content: fc.option(content, { freq: 2 }),
});

/** The table's rows: a phrase of each, the requests that it may affect, and one that it does. */
const DIFFERENCES = [
  {
    host: 'Fetch',
    phrase: 'resolves `.` and `..`',
    affects: ({ path }) =>
      path.includes('\\') || !new URL(`http://a${path}`).href.endsWith(`a${path}`),
    example: { path: '/a/../users/7' },
  },
  {
    host: 'Fetch',
    phrase: 'repeated `Authorization`',
    affects: ({ path, headers }) =>
      !path.startsWith('/make') && Array.isArray(headers.Authorization),
    example: { path: '/users/7', headers: { Authorization: ['A', 'B'] } },
  },
  {
    host: 'Koa',
    phrase: '`/%61dmin`',
    affects: ({ path }) => path.startsWith('/%65cho'),
    example: { path: '/%65cho/a' },
  },
  {
    host: 'Koa',
    phrase: 'no `Content-Type`',
    affects: ({ path }) => /\/(204|205|304)\/type$/.test(path),
    example: { path: '/make/reply/none/204/type' },
  },
  {
    host: 'Koa 2',
    phrase: '`??a`',
    affects: ({ path }) => /^[^?]*\?\?/.test(path),
    example: { path: '/users/7??a' },
  },
];

async function observe(origin, { method = 'GET', path, headers = {}, content }) {
  const body = content && Buffer.from(content.body, 'latin1');
  const framing = content && {
    ...(content.type && { 'content-type': content.type }),
    ...(content.isChunked ? { 'transfer-encoding': 'chunked' } : { 'content-length': body.length }),
  };
  const response = await send(origin, path, {
    method,
    headers: { ...headers, ...framing, connection: 'close' },
    body,
  });
  // The server frames the response and keeps the connection in its own way.
  const own = /^(date|connection|keep-alive|transfer-encoding|content-length)$/;
  const kept = Object.entries(response.headers).filter(([name]) => !own.test(name));
  return {
    status: response.status,
    headers: Object.fromEntries(kept),
    body: response.bytes.toString('latin1'),
  };
}

/** Gives a function that sends a request to Node and to some other hosts. Node's response is first. */
async function serve(hosts) {
  const options = { bodyLimit: 100, onError() {} };
  const origins = await Promise.all(
    ['Node', ...hosts].map((name) => listen(HTTP_SERVERS[name](router, options))),
  );
  return (request) => Promise.all(origins.map((origin) => observe(origin, request)));
}

test('Koa and Fetch respond as Node does, but for the listed differences', async () => {
  const ask = await serve(HOSTS);
  const statuses = new Set();
  const property = fc.asyncProperty(requests, async (request) => {
    const [expected, ...responses] = await ask(request);
    statuses.add(expected.status);
    for (const [index, host] of HOSTS.entries()) {
      if (DIFFERENCES.some((row) => host.startsWith(row.host) && row.affects(request))) continue;
      expect(responses[index], host).toEqual(expected);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
  expect([...statuses]).toEqual(expect.arrayContaining([200, 204, 301, 400, 404, 405, 413, 500]));
});

test.each(DIFFERENCES)('$host still differs: $phrase', async ({ host, example }) => {
  const ask = await serve(HOSTS.filter((name) => name.startsWith(host)));
  const [expected, ...responses] = await ask(example);
  for (const response of responses) expect(response).not.toEqual(expected);
});

test('the docs list exactly these differences', () => {
  const page = readFileSync(new URL('../../docs/transports/overview.md', import.meta.url), 'utf8');
  const rows = page
    .split('\n')
    .filter((line) => /^\| (Fetch|Koa|Koa 2|Koa, Express) +\|/.test(line));
  expect(rows).toEqual(DIFFERENCES.map(({ phrase }) => expect.stringContaining(phrase)));
});
