import { expect, test } from 'vitest';
import { send } from '../support/http.js';
import { run, start } from '../support/processes.js';

async function serve(script) {
  const { printed } = start(process.execPath, [script], { env: { PORT: '0' } });
  const [origin] = await printed(/http:\/\/127\.0\.0\.1:\d+(?=\/)/);
  return (path) => send(origin, path);
}

test('hello', async () => {
  const call = await serve('examples/hello/server.js');
  expect((await call('/hello/world')).text).toBe('hello, world');
  expect((await call('/say/hello/world')).text).toBe('I say "hello, world"');
  expect((await call('/goodbye')).text).toBe('goodbye');
  expect((await call('/say/goodbye')).text).toBe('I say "goodbye"');
});

test('no-server', async () => {
  expect(await run(process.execPath, ['examples/no-server/main.js'])).toMatchObject({
    code: 0,
    stdout: 'tea: 7\n404 No route for GET /nowhere\n',
  });
});
