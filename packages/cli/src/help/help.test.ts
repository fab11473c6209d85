import RouteManager from 'one-track';
import { fromOpenAPI } from 'one-track-openapi';
import validate from 'one-track-validate';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { run } from '../run.js';
import { plainText } from './plain-text.js';

async function printedBy(router, line) {
  let printed = '';
  const spies = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, 'write').mockImplementation((chunk, done) => {
      printed += Buffer.from(chunk);
      done();
      return true;
    }),
  );
  await run(router, line.split(' ')).finally(() => spies.map((spy) => spy.mockRestore()));
  return printed;
}

test.each([
  ['<p>One</p> <p>Two<br/>lines</p>', 'One\n\nTwo\nlines'],
  ['See <a href="https://docs.example">the guide</a> &amp; &lt;b&gt;', 'See the guide & <b>'],
  ['/users/<id> gives Array<string> if a < b &c;', '/users/<id> gives Array<string> if a < b &c;'],
  ['Write `<br>` or `&lt;`', 'Write `<br>` or `&lt;`'],
])('the description %j is printed as %j', (description, printed) => {
  expect(plainText(description)).toBe(printed);
});

test('help prints no HTML of an operation or a parameter', async () => {
  const parameters = [{ name: 'n', in: 'query', description: '<p>How many</p>', schema: {} }];
  const description = '<p>Lists <code>all</code> items.</p>';
  const paths = { '/a': { get: { operationId: 'list', description, parameters } } };
  const router = await fromOpenAPI({ apiDoc: { openapi: '3.1.0', paths } });
  expect(await printedBy(router, '--help')).toContain('  list  Lists all items.\n');
  expect(await printedBy(router, 'list --help')).toMatch(/^Lists all items\.\n.* {2}How many\n/s);
});

test('help lists the tags of over 100 commands, and then the commands of one tag', async () => {
  const router = new RouteManager();
  for (let n = 0; n <= 100; n++) {
    router.GET(`show${n}`, `/${n}`, () => n, { tags: [n < 2 ? 'pets' : 'users'] });
  }
  const all = await printedBy(router, '--help');
  expect(all).toContain('  pets   2\n  users  99\n\n--help tag NAME');
  expect(all).not.toContain('show1');
  expect(await printedBy(router, '--help tag pets')).toContain(
    'pets\n  show0  GET /0\n  show1  GET /1\n\nCOMMAND',
  );
  expect(await printedBy(router, '--help tag cats')).toContain('No command has the tag "cats"');
});

test('help shows a boolean that is read from a string as a switch', async () => {
  const query = { on: z.stringbool() };
  const router = new RouteManager().GET('list', '/', validate({ query }), () => []);
  expect(await printedBy(router, 'list --help')).toContain('--on, --no-on');
});
