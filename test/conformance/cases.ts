const JSON_TYPE = 'application/json; charset=utf-8';
const TEXT_TYPE = 'text/plain; charset=utf-8';
const BYTES_TYPE = 'application/octet-stream';

const json = (body, status = 200) => ({ status, type: JSON_TYPE, body });
const text = (body) => ({ status: 200, type: TEXT_TYPE, body });
const bytes = (data) => ({
  status: 200,
  type: BYTES_TYPE,
  body: new Uint8Array(Buffer.from(data)),
});
const failure = (code, message, details?) => json({ code, message, ...details }, code);
const hidden = (reported) => ({ ...failure(500, 'Internal Server Error'), reported });

const details = { details: [{ path: 'name' }] };
const retry = { 'retry-after': '3' };
const allow = { allow: 'GET, HEAD' };

const forbidden = failure(403, 'Not yours');
const plain = (body, status) => ({ status, type: 'text/plain', body, wasStream: true });
const dropped = (how, response) => ({
  call: `GET /dropped/${how}`,
  ...response,
  afterwards: { call: 'GET /dropped/files', ...json(['closed']) },
});
const shaped = (status, title, at, more?) => ({
  shaped: true,
  ...json({ title, at, ...more }, status),
});
const observed = (call, response, ending) => ({
  call,
  sends: { headers: { 'x-request-id': 'r1' } },
  ...response,
  headers: { 'x-observed': 'r1' },
  afterwards: {
    call: 'GET /hooks/ended',
    ...json([{ status: response.status, aborted: false, ...ending }]),
  },
});
const conditional = (headers, response) => ({
  call: 'GET /reply/fresh',
  sends: { headers },
  ...response,
});
const notModified = { status: 304, headers: { etag: 'W/"7"' } };
const transport = (name) => ({ because: 'each has a name of its own', ...text(name) });
const unparsed = (because) => ({
  bodyparser: { because, ...json({ type: 'object', body: {} }) },
});

/**
 * What every transport must respond, by group. A case has:
 * - `call`: `'METHOD path'`, and what it `sends`: `{ headers, body }`.
 * - The answer's `status`, content `type`, decoded `body`, and some of its `headers`.
 * - `length`: the `content-length`, on the transports that carry bytes.
 * - `reported`: text of the error that reaches `onError`. Without it, nothing may be reported.
 * - `broken`: the response must break off. A transport that collects a stream gives a 500.
 * - `afterwards`: a second case, for the same process. `shaped`: it uses the router with `errors`.
 * - `differs`: for a trait of a transport, the answer that it gives instead, and `because` of what.
 */
export const CASES = {
  'a value': [
    { call: 'GET /value/object', ...json({ id: 7, tags: ['a', 'b'] }) },
    { call: 'GET /value/list', ...json([1, 2, 3]) },
    { call: 'GET /value/text', ...text('Grüße, 世界 🚂') },
    { call: 'GET /value/markup', ...text('<b>bold</b>') },
    { call: 'GET /value/json-text', ...text('{"looks":"like JSON"}') },
    { call: 'GET /value/empty-text', ...text('') },
    { call: 'GET /value/null', ...json(null) },
    { call: 'GET /value/zero', ...json(0) },
    { call: 'GET /value/false', ...json(false) },
    { call: 'GET /value/date', ...json({ at: '2024-02-29T12:00:00.000Z' }) },
    { call: 'GET /value/bytes', ...bytes(Array.from({ length: 256 }, (_, byte) => byte)) },
    { call: 'GET /value/view', ...bytes('middle') },
    { call: 'GET /value/blob', status: 200, type: 'text/csv', body: 'a,b', length: '3' },
    { call: 'HEAD /value/blob', status: 200, type: 'text/csv', length: '3' },
    { call: 'GET /value/like-an-error', ...json({ code: 404, status: 404, message: 'only data' }) },
    { call: 'GET /value/undefined', status: 204 },
  ],

  // A transport that cannot stream sends the same bytes in one piece.
  'a stream': [
    { call: 'GET /stream/node', ...bytes('one two') },
    { call: 'GET /stream/web', ...bytes('one two') },
    { call: 'GET /stream/generator', ...bytes([0xc3, 0xa9, 0x20, 0, 255]) },
    {
      call: 'GET /stream/failing',
      broken: true,
      reported: 'the disk went away',
      differs: {
        collects: { because: 'nothing has been sent yet', ...hidden('the disk went away') },
      },
    },
    { call: 'GET /stream/empty', ...bytes('') },
    { call: 'GET /stream/context', ...bytes('kept kept ') },
    {
      call: 'GET /events',
      status: 200,
      type: 'text/event-stream; charset=utf-8',
      wasStream: true,
      body: 'data: one\ndata: two\n\nevent: count\nid: 7\nretry: 500\ndata: {"n":1}\n\nevent: a data: forged\ndata: x\n\n',
    },
  ],

  'a stream that fails before its first chunk': [
    { call: 'GET /stream/missing', ...hidden('ENOENT') },
    { call: 'GET /stream/missing-early', ...hidden('ENOENT') },
    { call: 'GET /stream/missing-piped', ...hidden('ENOENT') },
    { call: 'GET /stream/not-found', ...failure(404, 'No such export') },
    { call: 'GET /stream/web-not-found', ...failure(404, 'No such export') },
  ],

  'a stream that is not sent is closed': [
    dropped('thrown', failure(409, 'Conflict')),
    dropped('replaced', text('other')),
    dropped('spread', text('other')),
    dropped('wrapped', text('other')),
  ],

  'a Response': [
    {
      call: 'GET /response/made',
      status: 201,
      type: 'text/csv',
      body: 'a,b',
      wasStream: true,
      headers: { 'x-by': 'hand' },
    },
    {
      call: 'GET /response/redirect',
      status: 303,
      headers: { location: 'http://localhost/there' },
    },
    {
      call: 'GET /response/fetched',
      ...json({ from: 'upstream' }),
      type: 'application/json',
      wasStream: true,
      headers: { 'content-encoding': undefined },
    },
    { call: 'GET /response/passed', ...json({ from: 'upstream' }) },
  ],

  "a guard's result": [
    ...['tap', 'param'].flatMap((step) => [
      { call: `GET /guard/${step}/route-error`, ...forbidden },
      { call: `GET /guard/${step}/other-copy`, ...forbidden },
      { call: `GET /guard/${step}/http-errors`, ...forbidden },
      {
        call: `GET /guard/${step}/response`,
        ...plain('no', 401),
        differs: {
          'one request': {
            because: 'text on stderr ends with a line break',
            ...plain('no\n', 401),
          },
        },
      },
      {
        call: `GET /guard/${step}/redirect`,
        status: 302,
        headers: { location: 'http://localhost/login' },
      },
      { call: `GET /guard/${step}/ok-response`, ...text('private') },
      { call: `GET /guard/${step}/fetched`, ...text('private') },
      { call: `GET /guard/${step}/data`, ...text('private') },
    ]),
  ],

  "the router's own error shape": [
    {
      call: 'GET /throw/plain',
      ...shaped(401, 'Sign in', '/throw/plain', details),
      headers: retry,
    },
    {
      call: 'GET /throw/route-error',
      ...shaped(422, 'Déjà pris', '/throw/route-error', details),
      headers: { ...retry, 'x-shape': 'reply' },
    },
    {
      call: 'GET /throw/error',
      ...shaped(500, 'Internal Server Error', '/throw/error'),
      reported: 'secret of an Error',
    },
    { call: 'GET /stream/not-found', ...shaped(404, 'No such export', '/stream/not-found') },
    { call: 'GET /nowhere', ...shaped(404, 'Not Found', '/nowhere') },
    {
      call: 'PUT /value/text',
      ...shaped(405, 'Method Not Allowed', '/value/text'),
      headers: allow,
    },
    {
      call: 'GET /params/%E4',
      ...shaped(400, 'The path has a broken percent escape', '/params/%E4'),
    },
    { call: 'GET /throw/plain?format=throws', shaped: true, ...hidden('secret of a format') },
    { call: 'GET /nowhere?format=throws', shaped: true, ...hidden('secret of a format') },
  ],

  'a Reply': [
    { call: 'GET /reply/created', ...json({ id: 8 }, 201), headers: { location: '/things/8' } },
    { call: 'GET /reply/typed', status: 200, type: 'text/html', body: '<p>é</p>' },
    { call: 'GET /reply/empty', status: 202 },
    { call: 'GET /reply/null', ...json(null, 201) },
    { call: 'GET /reply/refusal', ...json({ reason: 'taken' }, 409) },
    {
      call: 'GET /reply/cookies',
      ...text('ok'),
      headers: { 'set-cookie': ['a=1; Expires=Thu, 29 Feb 2024 12:00:00 GMT', 'b=2'] },
    },
    { call: 'GET /moved/7?page=2', status: 301, headers: { location: '/params/7?page=2' } },
  ],

  'an answer without a body': [
    { call: 'GET /reply/status/204', status: 204 },
    { call: 'GET /reply/status/304', status: 304 },
    { call: 'HEAD /value/object', status: 200, type: JSON_TYPE },
    { call: 'HEAD /stream/node', status: 200, type: BYTES_TYPE },
    { call: 'HEAD /throw/not-found', status: 404, type: JSON_TYPE },
  ],

  'thrown with a status': [
    { call: 'GET /throw/route-error', ...failure(422, 'Déjà pris', details), headers: retry },
    { call: 'GET /throw/plain', ...failure(401, 'Sign in', details), headers: retry },
    { call: 'GET /throw/exposed', ...failure(429, 'Slow down', details), headers: retry },
    {
      call: 'GET /throw/status',
      ...failure(403, 'Not yours'),
      headers: { 'retry-after': undefined },
    },
    { call: 'GET /throw/status-code', ...failure(410, 'Gone for good') },
    {
      call: 'GET /throw/not-found',
      ...failure(404, 'No such user'),
      headers: { allow: undefined },
    },
  ],

  'anything else thrown': [
    { call: 'GET /throw/error', ...hidden('secret of an Error') },
    { call: 'GET /throw/errno', ...hidden('secret of a file') },
    { call: 'GET /throw/driver', ...hidden('secret of a driver') },
    { call: 'GET /throw/success', ...hidden('secret of a success') },
    { call: 'GET /throw/string', ...hidden('secret of a string') },
    { call: 'GET /throw/null', ...hidden('null') },
  ],

  'a result that cannot be sent': [
    { call: 'GET /unsendable/bigint', ...hidden('BigInt') },
    { call: 'GET /unsendable/cycle', ...hidden('circular') },
    { call: 'GET /unsendable/function', ...hidden('a function') },
    { call: 'GET /unsendable/map', ...hidden('Return Object.fromEntries(value)') },
    { call: 'GET /unsendable/set', ...hidden('returned a Set') },
    { call: 'GET /unsendable/arguments', ...hidden("the call's own arguments") },
    { call: 'GET /reply/bad-header', ...hidden('x-note') },
  ],

  'a 5xx': [
    { call: 'GET /throw/5xx', ...failure(502, 'Bad Gateway'), reported: 'secret of a gateway' },
    { call: 'GET /throw/5xx-route-error', ...failure(503, 'Back at noon'), reported: 'at noon' },
    { call: 'GET /throw/5xx-exposed', ...failure(504, 'Too slow'), reported: 'Too slow' },
  ],

  'no route': [
    { call: 'GET /nowhere', ...failure(404, 'Not Found') },
    { call: 'DELETE /value/object', ...failure(405, 'Method Not Allowed'), headers: allow },
    { call: 'OPTIONS /value/object', status: 204, headers: allow },
    { call: 'PROPFIND /nowhere', ...failure(501, 'Not Implemented') },
  ],

  'the path': [
    { call: 'GET /params/7/', ...json({ id: '7' }) },
    { call: 'GET /café/世界 🚂', ...json({ name: '世界 🚂' }) },
    { call: 'GET /caf%C3%A9/%E4%B8%96', ...json({ name: '世' }) },
    { call: 'GET /params/a%2Fb', ...json({ id: 'a/b' }) },
    { call: 'GET /params/%2525', ...json({ id: '%25' }) },
    { call: 'GET /params/a+b', ...json({ id: 'a+b' }) },
    { call: 'GET /special/a.json', ...text('special') },
    { call: 'GET /files/a/b.txt', ...json({ rest: ['a', 'b.txt'] }) },
    { call: 'GET /params/%E4%B8', ...failure(400, 'The path has a broken percent escape') },
    {
      call: `GET /params/${'x'.repeat(16_384)}`,
      ...failure(414, 'The path is longer than 16384 characters'),
      differs: { http1: { because: "Node's server rejects so long a request head", status: 431 } },
    },
  ],

  'the query': [
    { call: 'GET /query', ...json([]) },
    { call: 'GET /query?tag=a&tag=b&tag=c', ...json([['tag', ['a', 'b', 'c']]]) },
    { call: 'GET /query?q=caf%C3%A9+%26+thé', ...json([['q', 'café & thé']]) },
    { call: 'GET /query?flag', ...json([['flag', '']]) },
    { call: 'GET /query?__proto__=a&__proto__=b', ...json([['__proto__', ['a', 'b']]]) },
  ],

  'the call': [
    { call: 'GET /header', sends: { headers: { 'X-Request-Id': 'a: 1' } }, ...text('a: 1') },
    {
      call: 'PUT /context/7?a=1',
      ...json({
        method: 'PUT',
        path: '/context/7',
        querystring: 'a=1',
        state: {},
        route: '/context/:id',
      }),
    },
    {
      call: 'GET /context/7',
      ...json({
        params: { id: '7' },
        isSignal: true,
        aborted: false,
        isSame: true,
        later: 'assigned',
      }),
    },
    {
      call: 'ORDER_PAID /orders/7',
      ...json({ paid: '7' }),
      differs: { http1: { because: "Node's server knows a fixed list of methods", status: 400 } },
    },
  ],

  'the body': [
    {
      call: 'POST /body',
      sends: { body: { name: 'Zoë 🚂', list: [1, null] } },
      ...json({ type: 'object', body: { name: 'Zoë 🚂', list: [1, null] } }),
    },
    { call: 'POST /body', sends: { body: [1, 2] }, ...json({ type: 'object', body: [1, 2] }) },
    {
      call: 'POST /body',
      sends: { body: false },
      ...json({ type: 'boolean', body: false }),
      differs: {
        bodyparser: {
          because: 'koa-bodyparser takes only an object or array, and Koa responds for it',
          status: 400,
          type: TEXT_TYPE,
          body: 'Bad Request',
          reported: 'invalid JSON',
        },
      },
    },
    {
      call: 'POST /body',
      sends: { body: 'Zoë' },
      ...json({ type: 'string', body: 'Zoë' }),
      differs: unparsed('koa-bodyparser skips text by default'),
    },
    {
      call: 'POST /body',
      sends: { body: { at: new Date(0) } },
      ...json({ type: 'object', body: { at: '1970-01-01T00:00:00.000Z' } }),
    },
    {
      call: 'POST /body',
      sends: { body: Uint8Array.of(255, 254, 0) },
      ...json({ bytes: [255, 254, 0] }),
      differs: unparsed('koa-bodyparser reads no bytes'),
    },
    {
      call: 'POST /body',
      ...json({ type: 'undefined' }),
      differs: unparsed('koa-bodyparser leaves {}'),
    },
  ],

  'ctx.set and ctx.append': [
    { call: 'GET /set/value', ...text('ok'), headers: { 'x-step': '7', 'x-both': 'step' } },
    {
      call: 'GET /set/reply',
      ...text('ok'),
      headers: {
        'x-step': '7',
        'x-both': 'reply',
        vary: 'Accept, Origin',
        'set-cookie': ['a=1', 'b=2'],
      },
    },
    { call: 'GET /set/error/409', ...failure(409, 'No'), headers: { 'x-step': '7' } },
    {
      call: 'GET /set/error/503',
      ...failure(503, 'No'),
      reported: 'No',
      headers: { 'x-step': undefined },
    },
    { call: 'GET /set/type', status: 200, type: 'text/csv', body: 'a,b' },
    { call: 'GET /set/line-break', ...hidden('x-note'), headers: { 'x-forged': undefined } },
  ],

  'onRequest and ctx.onEnd': [
    observed('GET /value/zero?observe', json(0), { route: '/value/zero' }),
    observed('GET /stream/node?observe', bytes('one two'), { route: '/stream/node' }),
    observed('GET /nowhere?observe', failure(404, 'Not Found'), {}),
    observed('GET /throw/error?observe', hidden('secret'), {
      route: '/throw/error',
      error: 'secret of an Error',
    }),
    observed('GET /stream/not-found?observe', failure(404, 'No such export'), {
      route: '/stream/not-found',
      error: 'No such export',
    }),
    observed('GET /unsendable/bigint?observe', hidden('BigInt'), {
      route: '/unsendable/bigint',
      error: 'Do not know how to serialize a BigInt',
    }),
    { call: 'GET /value/zero?observe=fails', ...json(0), reported: 'secret of onRequest' },
    { call: 'GET /value/zero?observe=fails+late', ...json(0), reported: 'secret of onEnd' },
  ],

  'a Reply that needs care': [
    {
      call: 'GET /reply/nested',
      ...json({ no: true }, 403),
      headers: { 'x-a': 'inner', 'x-b': 'outer', 'set-cookie': ['a=1', 'b=2'] },
    },
    { call: 'GET /reply/nested-status', ...text('ok'), status: 202 },
    { call: 'GET /reply/error', ...forbidden },
    { call: 'GET /reply/length/204', status: 204, headers: { 'content-length': undefined } },
    { call: 'GET /reply/length/302', status: 302 },
    { call: 'HEAD /reply/length/200', status: 200, length: '5' },
    {
      call: 'GET /reply/filename',
      ...text('a'),
      headers: {
        'content-disposition': `attachment; filename="_ (1).txt"; filename*=UTF-8''%C3%A9%20%281%29.txt`,
      },
    },
    { call: 'GET /response/undefined-status', ...failure(502, 'Bad Gateway'), reported: '999' },
    { call: 'GET /throw/misordered', ...hidden('new RouteError(code, message') },
  ],

  'a conditional request': [
    conditional({ 'if-none-match': '"6", "7"' }, notModified),
    conditional({ 'if-none-match': '*' }, notModified),
    conditional({ 'if-modified-since': 'Thu, 29 Feb 2024 12:00:00 GMT' }, notModified),
    conditional({ 'if-modified-since': 'Thu, 29 Feb 2024 11:59:59 GMT' }, text('content')),
    conditional(
      { 'if-none-match': '"77"', 'if-modified-since': 'Fri, 01 Mar 2024 00:00:00 GMT' },
      text('content'),
    ),
  ],

  'steps and guards': [
    { call: 'GET /pipeline/Zoë', ...json({ wrapped: 'Hello, Zoë!' }) },
    { call: 'GET /admin/who', ...failure(401, 'Unauthorized') },
    {
      call: 'GET /%61dmin/who',
      ...failure(401, 'Unauthorized'),
      differs: {
        middleware: { because: "the host's guards do not decode it", ...failure(404, 'Not Found') },
      },
    },
    { call: 'GET /returned/401', ...failure(401, 'Not yours') },
    { call: 'GET /returned/403', ...forbidden },
    { call: 'GET /returned/404', ...text('got 404') },
    { call: 'GET /uncalled', ...hidden('call it first') },
    { call: 'GET /around/returned', ...text('caught 409') },
    { call: 'GET /provided/201', ...json({ tx: 1 }, 201), headers: { 'x-outcome': 'commit' } },
    { call: 'GET /provided/409', ...json({ tx: 1 }, 409), headers: { 'x-outcome': 'rollback' } },
    {
      call: 'GET /transport',
      ...text('http'),
      differs: { cli: transport('cli'), nats: transport('nats') },
    },
    { call: 'GET /only/job', ...failure(404, 'Not Found') },
    { call: 'PUT /only/job', ...failure(404, 'Not Found'), headers: { allow: undefined } },
    { call: 'GET /only/others', ...text('open') },
    {
      call: 'GET /admin/who',
      sends: { headers: { Authorization: 'Bearer open' } },
      ...json({ user: 'admin' }),
    },
    { call: 'GET /admin/nowhere', ...failure(404, 'Not Found') },
    { call: 'GET /cached', ...text('early') },
  ],
};
