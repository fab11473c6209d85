import RouteManager, { Only, respond } from 'one-track';
import { explorer, manual } from 'one-track-docs';
import { toOpenAPI } from 'one-track-openapi';
import validate from 'one-track-validate';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { run } from '../support/processes.js';
import { curlLine, eventually, search, useBrowser } from './browser.js';
import { serve } from './servers.js';

const open = useBrowser();

const Card = z.object({ kind: z.literal('card'), number: z.string().regex(/^\d{4}( \d{4}){3}$/) });
const Bank = z.object({ kind: z.literal('bank'), iban: z.string() });
const Pet = z.object({ name: z.string() }).meta({ id: 'Pet' });
const Tree = z
  .object({
    get next() {
      return Tree.nullable();
    },
  })
  .meta({ id: 'Tree' });

/** Each field's schema, and its rows as `name | type | description`. */
const FIELDS = {
  size: [z.enum(['s', 'm']).nullable(), 'string or null | One of s m'],
  stars: [
    z.number().min(1).max(5).describe('Stars').nullable(),
    'number or null | Stars Minimum 1 Maximum 5',
  ],
  width: [
    z.union([z.literal('auto'), z.number().min(1)]),
    'string or number |',
    'option 1 | string | Always auto',
    'option 2 | number | Minimum 1',
  ],
  level: [z.union([z.literal('low'), z.literal(2)]), 'string or number | One of low 2'],
  payment: [
    z.discriminatedUnion('kind', [Card, Bank]).nullable(),
    'object or null |',
    'option 1 | object |',
    'kind required | string | Always card',
    'number required | string | Pattern ^\\d{4}( \\d{4}){3}$',
    'option 2 | object |',
    'kind required | string | Always bank',
    'iban required | string |',
  ],
  pair: [
    z.tuple([z.string(), z.number().min(3)]),
    '[string, number] | Minimum items 2 Maximum items 2',
    'item 1 | string |',
    'item 2 | number | Minimum 3',
  ],
  titles: [
    z.record(z.enum(['en', 'de']), z.string()),
    'object |',
    'en required | string |',
    'de required | string |',
    'each key | string | One of en de',
    'each value | string |',
  ],
  names: [
    z.record(z.string().regex(/^[a-z]{2}$/), z.string()),
    'object |',
    'each key | string | Pattern ^[a-z]{2}$',
    'each value | string |',
  ],
  tags: [
    z.array(z.string().min(2).max(8).describe('A tag')).min(5),
    'array of string | Minimum items 5',
    'each item | string | A tag Minimum length 2 Maximum length 8',
  ],
  count: [z.int(), 'integer |'],
  email: [z.email(), 'string email | Pattern'],
  reason: [z.enum(['damaged', 'late']), 'string | One of damaged late'],
  pet: [Pet.nullable(), 'Pet or null |'],
  tree: [Tree, 'Tree |'],
};
const Order = z
  .object(Object.fromEntries(Object.entries(FIELDS).map(([name, [schema]]) => [name, schema])))
  .describe('The new order');

const STRINGS = [
  ...[
    z.uuid(),
    z.uuidv7(),
    z.ulid(),
    z.cuid2(),
    z.nanoid(),
    z.jwt(),
    z.e164(),
    z.base64(),
    z.hex(),
  ],
  ...[
    z.iso.datetime(),
    z.iso.date(),
    z.iso.time(),
    z.iso.duration(),
    z.url(),
    z.ipv6(),
    z.cidrv4(),
  ],
  z.string().startsWith('sk_').endsWith('!'),
  z.string().uppercase().min(4),
  z
    .string()
    .regex(/^[A-Z]{2}-\d+$/)
    .min(8),
  z.string().regex(/^(?!-)[\p{Lu}]+(?:\.json|\.yaml)$/u),
];

const saved = { 200: z.object({ id: z.int() }).describe('The saved order') };
const api = new RouteManager({ prefix: '/api/v1' })
  .POST('placeOrder', '/orders', validate({ body: Order, ...saved }), () => ({ id: 1 }))
  .DELETE('cancelOrder', '/orders/:id', () => {}, { summary: 'Cancel an order' })
  .POST('strings', '/strings', validate({ body: z.tuple(STRINGS) }), () => ({ id: 2 }))
  .POST('/counts/:name', validate({ body: z.object({ n: z.int() }) }), (_p, _h, body) => body)
  .GET('feed', '/feed', () => '', { produces: 'text/event-stream' })
  .POST('remind', '/reminders', Only('job'), () => {});
const document = toOpenAPI(api);
const router = new RouteManager()
  .use(api)
  .use('/manual', await manual({ spec: document }))
  .use('/explorer', explorer({ document }));
const read = async (query) => (await open(`${await serve(router)}/manual${query}`)).page;

test('a page shows all that the schemas of a route say', async () => {
  const page = await read('?action=placeOrder');
  const rows = await page.locator('section:has(#request-body) tbody tr').evaluateAll((all) =>
    // biome-ignore lint/performance/useDomNodeTextContent: what is folded away must not count
    all.map((row) => [...row.cells].map((cell) => cell.innerText).join(' | ')),
  );
  expect(rows.map((row) => row.replace(/\s+/g, ' ').trim())).toEqual(
    Object.entries(FIELDS).flatMap(([name, [, own, ...inner]]) => [
      `${name} required | ${own}`,
      ...inner,
    ]),
  );
  expect(await page.locator('.details').innerText()).toMatch(/The new order.*The saved order/s);
});

test.each([
  ['placeOrder', 1],
  ['strings', 2],
])('the sample of %s passes its own route', async (name, id) => {
  const command = await curlLine(await read(`?action=${name}`));
  const { stdout } = await run('sh', ['-c', command], { env: { no_proxy: '*' } });
  expect(JSON.parse(stdout)).toEqual({ id });
});

test('an event stream is shown, and its curl command does not buffer', async () => {
  const page = await read('?action=feed');
  expect(await page.locator('.response .media').textContent()).toContain('text/event-stream');
  expect(await curlLine(page)).toMatch(/^curl -N /);
});

test('modules start after the shared prefix, and a route that is closed to HTTP is left out', async () => {
  const { body } = await respond(router, { method: 'GET', path: '/manual' });
  const modules = new Set(Array.from(body.matchAll(/\?module=(\w+)/g), ([, name]) => name));
  expect([...modules].sort()).toEqual(['counts', 'feed', 'orders', 'strings']);
});

test('search finds an operation by a question, and by a value of an enum', async () => {
  const page = await read('');
  expect((await search(page, 'cancel my order'))[0]).toBe('Cancel an order');
  expect((await search(page, 'how to cancel an order'))[0]).toBe('Cancel an order');
  expect(await search(page, 'damaged')).toEqual(['placeOrder']);
});

test('the link to the explorer opens the operation, whose sample integer is an ordinary one', async () => {
  const { page, problems } = await open(`${await serve(router)}/manual?action=cancelOrder`);
  const opened = page.locator('.opblock.is-open');
  await page.getByRole('link', { name: 'API explorer' }).click();
  await eventually(() => opened.textContent()).toContain('Cancel an order');
  expect(page.url()).toMatch(/\/explorer#\/default\/cancelOrder$/);

  await page.goto(new URL('/manual?action=post-api-v1-counts-name', page.url()).href);
  await page.getByRole('link', { name: 'API explorer' }).click();
  await opened.getByRole('button', { name: 'Try it out' }).click();
  expect(JSON.parse(await opened.locator('textarea').inputValue())).toEqual({ n: 0 });
  // Swagger UI says this of its own links to an operation that has no id.
  expect(problems.splice(0)).toEqual([expect.stringContaining('deep link whitespace')]);
});
