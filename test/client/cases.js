// One table for every target, and for a browser. `run` gets a client whose `headers` function gives
// a token, and its outcome must equal `expected`. `overNats` is the outcome where NATS differs.
import { RouteError } from 'one-track';

export const OPTIONS = { headers: async () => ({ Authorization: 'Bearer common' }) };

const token = 'Bearer common';
const uniqueId = () => String(Math.random()).slice(2);
const bytesOf = async (blob) => [blob.type, ...new Uint8Array(await blob.arrayBuffer())];

const failureOf = (pending) =>
  pending.then(
    (value) => ({ resolved: value }),
    (error) => {
      if (!(error instanceof RouteError)) return error.name;
      const { code, message, details, body } = error;
      return { code, message, details, body };
    },
  );

/** Waits until the server has noticed something about a request. */
async function noticed(api, id, expected) {
  while ((await api.GET('/noticed/:id', { params: { id } })).state !== expected) {
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  return expected;
}

/** The parts of a response of `raw`, with one of its headers. */
async function partsOf(pending, header) {
  const { ok, status, headers, body } = await pending;
  return [ok, status, headers.get(header), body];
}

async function collect(stream) {
  const items = [];
  for await (const item of stream) items.push(item);
  return items;
}

export const CASES = {
  'a parameter is encoded': {
    run: (api) => api.GET('/echo{/:id}', { params: { id: 'a/b c?é#%2F' } }),
    expected: { method: 'GET', params: { id: 'a/b c?é#%2F' }, query: {}, token },
  },
  'an optional parameter may be left out': {
    run: (api) => api.PATCH('/echo{/:id}'),
    expected: { method: 'PATCH', params: {}, query: {}, token },
  },
  'a wildcard takes an array or a string': {
    run: (api) =>
      Promise.all(
        [['a/b', 'c d'], 'a/b c'].map((path) => api.GET('/files/*path', { params: { path } })),
      ),
    expected: [
      ['a/b', 'c d'],
      ['a', 'b c'],
    ],
  },
  'a parameter cannot lead to another route': {
    run: (api) =>
      Promise.all(
        ['..', '.', ''].map((id) => failureOf(api.DELETE('/echo{/:id}', { params: { id } }))),
      ),
    expected: ['TypeError', 'TypeError', 'TypeError'],
  },
  'a query has arrays, dates and nested objects': {
    run: (api) =>
      api.GET('/search', {
        query: { tag: ['a&b', 'c+d e'], since: new Date(0), where: { min: 2 }, absent: undefined },
      }),
    expected: { tag: ['a&b', 'c+d e'], since: '1970-01-01T00:00:00.000Z', where: { min: 2 } },
  },
  'an array of one stays an array': {
    run: (api) => api.GET('/search', { query: { tag: ['a', null] } }),
    expected: { tag: ['a'] },
  },
  'a query is added to that of a path': {
    run: async (api) =>
      (await api.GET('/echo?at=12:30', { query: new URLSearchParams('a=1&a=2') })).query,
    expected: { at: '12:30', a: ['1', '2'] },
  },
  "a request's header replaces or removes the client's": {
    run: (api) =>
      Promise.all(
        [
          { AUTHORIZATION: 'own' },
          new Headers({ authorization: 'web' }),
          { authorization: undefined },
        ].map(async (headers) => (await api.GET('/echo', { headers })).token ?? 'none'),
      ),
    expected: ['own', 'web', 'none'],
  },
  'a Reply gives its body, as JSON delivers it': {
    run: (api) => api.POST('/users', { body: {} }),
    expected: { at: '1970-01-01T00:00:00.000Z' },
  },
  'a body may be any JSON value or a string': {
    run: (api) =>
      Promise.all([[new Date(0)], 0, false, '{"é":1}'].map((body) => api.POST('/same', { body }))),
    expected: [['1970-01-01T00:00:00.000Z'], 0, false, '{"é":1}'],
  },
  'on() sends any method': {
    run: async (api) => (await api.on('put', '/echo', { body: { a: 1 } })).method,
    expected: 'PUT',
  },
  'a 204, an empty 202 and a HEAD give undefined': {
    run: (api) =>
      Promise.all([
        api.DELETE('/users/:id', { params: { id: 1 } }),
        api.PUT('/accepted'),
        api.HEAD('/page'),
      ]),
    expected: [undefined, undefined, undefined],
  },
  'text is a string': { run: (api) => api.GET('/page'), expected: '<p>é</p>' },
  'bytes are a Blob': {
    run: async (api) => bytesOf(await api.GET('/image')),
    expected: ['image/png', 0, 255],
  },
  'a download keeps its bytes, whatever its type': {
    run: async (api) => (await api.GET('/download')).text(),
    expected: '{ "a": 1 }',
  },
  'bytes or a Blob may be the whole body': {
    run: (api) =>
      Promise.all(
        [Uint8Array.of(0, 255), new Blob([Uint8Array.of(1)])].map(async (body) =>
          bytesOf(await api.POST('/same', { body })),
        ),
      ),
    expected: [
      ['application/octet-stream', 0, 255],
      ['application/octet-stream', 1],
    ],
  },
  'a File in a body makes it multipart': {
    run: (api) =>
      failureOf(
        api.POST('/upload', {
          headers: { 'content-type': 'application/json' },
          body: {
            cover: new File(['é'], 'Zoë.txt', { type: 'text/plain' }),
            pages: [new File(['1'], '1.csv', { type: 'text/csv' })],
            about: { title: 'Tea' },
          },
        }),
      ),
    expected: {
      resolved: {
        about: { title: 'Tea' },
        cover: ['Zoë.txt', 'text/plain', 'é'],
        pages: [['1.csv', 'text/csv', '1']],
      },
    },
    overNats: {
      code: 415,
      message: 'A form with files cannot be sent over NATS. Send one file as the body',
    },
  },
  'an error has its code, message, details and headers': {
    run: async (api) => [
      await failureOf(api.GET('/busy')),
      await api.GET('/busy').catch(({ headers }) => headers['retry-after']),
    ],
    expected: [{ code: 429, message: 'Slow down', details: { limit: 5 } }, '3'],
  },
  'a validation error lists its issues': {
    run: async (api) => {
      const { code, details } = await failureOf(api.POST('/users', { body: { age: 'old' } }));
      return [code, details.map((issue) => [issue.in, issue.path])];
    },
    expected: [400, [['body', '/age']]],
  },
  'a Reply with a 4xx rejects, with its body': {
    run: (api) => failureOf(api.GET('/gone')),
    expected: { code: 410, message: 'Gone', body: { reason: 'deleted' } },
  },
  'an unexpected error is masked': {
    run: (api) => failureOf(api.GET('/crash')),
    expected: { code: 500, message: 'Internal Server Error' },
  },
  'an unmatched request is a 404 or a 405': {
    run: (api) =>
      Promise.all(
        [api.GET('/nowhere'), api.HEAD('/nowhere'), api.POST('/page')].map(
          async (pending) => (await failureOf(pending)).code,
        ),
      ),
    expected: [404, 404, 405],
  },
  'raw gives the status and headers of a success': {
    run: ({ raw }) =>
      Promise.all([
        partsOf(raw.POST('/users', { body: {} }), 'location'),
        partsOf(raw.on('get', '/files/a'), 'content-type'),
        partsOf(raw.DELETE('/users/1'), 'location'),
        partsOf(raw.GET('/tagged'), 'x-request-id'),
        partsOf(raw.HEAD('/page'), 'content-length'),
      ]),
    expected: [
      [true, 201, '/users/1', { at: '1970-01-01T00:00:00.000Z' }],
      [true, 200, 'application/json; charset=utf-8', ['a']],
      [true, 204, null, undefined],
      [true, 200, '7', 1],
      [true, 200, '9', undefined],
    ],
  },
  'raw resolves for every other status too': {
    run: ({ raw }) =>
      Promise.all([
        partsOf(raw.GET('/unchanged'), 'etag'),
        partsOf(raw.GET('/busy'), 'retry-after'),
        partsOf(raw.GET('/gone'), 'retry-after'),
        partsOf(raw.POST('/page'), 'allow'),
        partsOf(raw.GET('/crash'), 'retry-after'),
      ]),
    expected: [
      [false, 304, '"1"', undefined],
      [false, 429, '3', { code: 429, message: 'Slow down', details: { limit: 5 } }],
      [false, 410, null, { reason: 'deleted' }],
      [false, 405, 'GET, HEAD', { code: 405, message: 'Method Not Allowed' }],
      [false, 500, null, { code: 500, message: 'Internal Server Error' }],
    ],
  },
  'raw reads bytes and events as the plain methods do, and rejects for an abort': {
    run: async ({ raw }) => [
      await bytesOf((await raw.GET('/image')).body),
      (await collect((await raw.GET('/countdown')).body)).length,
      await failureOf(raw.GET('/page', { signal: AbortSignal.abort(new RangeError()) })),
    ],
    expected: [['image/png', 0, 255], 3, 'RangeError'],
  },
  'a signal that is already aborted rejects with its reason': {
    run: (api) => failureOf(api.GET('/page', { signal: AbortSignal.abort(new RangeError()) })),
    expected: 'RangeError',
  },
  'aborting rejects at once': {
    async run(api, isNats) {
      const [id, controller] = [uniqueId(), new AbortController()];
      const outcome = failureOf(
        api.GET('/wait/:id', { params: { id }, signal: controller.signal }),
      );
      await noticed(api, id, 'waiting');
      controller.abort();
      return [await outcome, await noticed(api, id, isNats ? 'waiting' : 'aborted')];
    },
    expected: ['AbortError', 'aborted'],
    overNats: ['AbortError', 'waiting'],
  },
  'an event stream is an async iterable': {
    run: async (api) => collect(await api.GET('/countdown')),
    expected: [
      {
        event: 'tick',
        id: '1',
        text: '{"left":1,"at":"1970-01-01T00:00:00.000Z"}',
        data: { left: 1, at: '1970-01-01T00:00:00.000Z' },
      },
      { event: 'message', id: '1', text: 'two\nlines', data: 'two\nlines' },
      { event: 'message', id: '1', text: '0', data: 0 },
    ],
  },
};

/** NATS delivers a response only once it is complete, so it has no endless streams. */
export const ENDLESS_STREAM_CASES = {
  'leaving the loop closes the source of an event stream': {
    async run(api) {
      const id = uniqueId();
      for await (const { data } of await api.GET('/ticks/:id', { params: { id } }))
        if (data === 2) break;
      return noticed(api, id, 'closed');
    },
    expected: 'closed',
  },
  'aborting ends the loop, and closes the source': {
    async run(api) {
      const [id, controller] = [uniqueId(), new AbortController()];
      const stream = await api.GET('/ticks/:id', { params: { id }, signal: controller.signal });
      await stream.next();
      controller.abort();
      return [await noticed(api, id, 'closed'), await failureOf(collect(stream))];
    },
    expected: ['closed', 'AbortError'],
  },
};
