import { connect } from '@nats-io/transport-node';
import { Reply } from 'one-track';
import toFetch from 'one-track-fetch';
import { client, serve } from 'one-track-nats';
import { expect, onTestFinished, test } from 'vitest';
import router from '../../examples/petstore/routes.js';
import { JSON_TYPE, onKoa } from '../openapi/support.js';
import { send } from '../support/http.js';
import { startNats } from '../support/nats-server.js';
import { run, start } from '../support/processes.js';

const MISO = { id: 1, name: 'Miso', tag: 'cat' };
const REX = { id: 3, name: 'Rex', tag: 'dog' };

test('the server stores, filters and removes pets', async () => {
  const server = start(process.execPath, ['examples/petstore/server.js'], { env: { PORT: '0' } });
  const [origin] = await server.printed(/http:\S+(?=\n)/);
  const tom = { name: 'Tom', tag: 'cat' };
  const added = await send(origin, '/api/pets', {
    method: 'POST',
    headers: JSON_TYPE,
    body: JSON.stringify(tom),
  });
  expect(added).toMatchObject({ status: 201, body: { id: 4, ...tom } });
  expect((await send(origin, '/api/pets?tags=cat,dog&limit=2')).body).toEqual([MISO, REX]);
  expect((await send(origin, '/api/pets/1', { method: 'DELETE' })).status).toBe(204);
  expect((await send(origin, '/api/pets?tags=cat')).body).toEqual([added.body]);
});

const invalid = (part, path, message) => ({
  code: 400,
  message: 'Invalid request',
  details: [{ in: part, path, message }],
});

const CALLS = [
  [{ method: 'GET', path: '/api/pets?tags=cat,dog&limit=2' }, 200, [MISO, REX]],
  [{ method: 'GET', path: '/api/pets?tags=dog' }, 200, [REX]],
  [{ method: 'GET', path: '/api/pets/3' }, 200, REX],
  [{ method: 'GET', path: '/api/pets/99' }, 404, { code: 404, message: 'There is no pet 99' }],
  [{ method: 'GET', path: '/api/pets/rex' }, 400, invalid('params', '/id', 'must be integer')],
  [{ method: 'GET', path: '/api/pets?limit=0' }, 400, invalid('query', '/limit', 'must be >= 1')],
  [{ method: 'POST', path: '/api/pets' }, 400, invalid('body', '', 'is required')],
  [
    { method: 'POST', path: '/api/pets', headers: JSON_TYPE, body: {} },
    400,
    invalid('body', '/name', 'is required'),
  ],
  [
    { method: 'POST', path: '/api/pets', headers: JSON_TYPE, body: { name: 7 } },
    400,
    invalid('body', '/name', 'must be string'),
  ],
  [
    { method: 'POST', path: '/api/pets', headers: JSON_TYPE, body: { name: 'Bo' } },
    201,
    { id: expect.any(Number), name: 'Bo' },
  ],
  [
    { method: 'POST', path: '/api/pets', headers: { 'content-type': 'text/plain' }, body: 'Bo' },
    415,
    { code: 415, message: 'The content type must be application/json' },
  ],
];

const asText = ({ body, ...call }) => ({
  ...call,
  body: typeof body === 'object' ? JSON.stringify(body) : body,
});

const TRANSPORTS = {
  async Koa(calls) {
    const request = await onKoa(router);
    return Promise.all(calls.map((call) => request(call.path, asText(call))));
  },
  Fetch(calls) {
    const handle = toFetch(router);
    return Promise.all(
      calls.map(async (call) => {
        const response = await handle(new Request(`http://shop.example${call.path}`, asText(call)));
        return { status: response.status, body: await response.json() };
      }),
    );
  },
  async 'the command line'(calls) {
    const input = calls.map((call) => `${JSON.stringify(call)}\n`).join('');
    const args = ['packages/cli/bin/one-track.js', 'examples/petstore/routes.js', '--batch', '-'];
    const { stdout } = await run(process.execPath, args, { input });
    return stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  },
  async NATS(calls) {
    const server = await startNats({ jetstream: false });
    const nc = await connect({ servers: server.url });
    onTestFinished(() => nc.close().then(server.stop));
    await serve(router, nc, { name: 'pets' });
    const pets = client(nc, { name: 'pets', timeout: 20_000 });
    return Promise.all(
      calls.map(({ method, path, headers, body }) =>
        pets.find(method, path, headers, body).then(
          (result) => (result instanceof Reply ? result : new Reply(result)),
          ({ code, message, details }) => ({ status: code, body: { code, message, details } }),
        ),
      ),
    );
  },
};

test.for(Object.keys(TRANSPORTS))('the same checked calls behave alike over %s', async (name) => {
  const answers = await TRANSPORTS[name](CALLS.map(([call]) => call));
  expect(answers.map(({ status, body }) => [status, body])).toEqual(
    CALLS.map(([, ...answer]) => answer),
  );
});
