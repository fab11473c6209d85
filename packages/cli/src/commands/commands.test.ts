import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import RouteManager, { Only, RouteError } from 'one-track';
import { fromOpenAPI } from 'one-track-openapi';
import validate from 'one-track-validate';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { run } from '../run.js';

const Order = z.object({
  product: z.enum(['tea', 'green tea']).describe('What to buy'),
  quantity: z.int().min(1).max(100).default(1).describe('How many'),
  gift: z.boolean().optional(),
});
const Everything = z
  .object({
    zip: z.string(),
    offset: z.number(),
    firstName: z.string(),
    last_name: z.string(),
    gift: z.boolean(),
    noCache: z.boolean(),
    tags: z.array(z.string()),
    sizes: z.array(z.int()),
    grid: z.array(z.array(z.int())),
    address: z.object({ city: z.string(), zipCode: z.string(), floor: z.int() }).partial(),
    items: z.array(z.object({ sku: z.string(), count: z.int() }).partial()),
    labels: z.record(z.string(), z.int()),
    either: z.union([z.string(), z.number()]),
    limit: z.int().nullable(),
    level: z.literal([1, 2]),
    anything: z.any(),
    data: z.string(),
    port: z.int(),
  })
  .partial();
const body = (_params, _headers, sent) => sent;
const describeFile = async (file) => [file.name, file.type, await file.text()];

const shop = new RouteManager()
  .POST('placeOrder', '/orders', validate({ body: Order }), body, {
    summary: 'Place an order',
    description: 'The order is shipped the next day.',
    tags: ['Orders'],
  })
  .GET(
    'order',
    '/orders/:id',
    validate({
      params: { id: z.coerce.number().int() },
      query: { with: z.array(z.string()).optional() },
    }),
    ({ id }, _headers, _body, { query }) => ({ id, ...query }),
    { summary: 'Show an order', tags: ['Orders'] },
  )
  .GET('/orders/new', () => 'another route')
  .POST('set', '/everything', validate({ body: Everything }), body)
  .PUT('rename', '/users/:name', validate({ body: { name: z.string() } }), body)
  .POST(
    'upload',
    '/files',
    validate({ body: { photo: z.file(), more: z.array(z.file()).default([]), size: z.int() } }),
    (_params, _headers, { photo, more, size }) =>
      Promise.all([size, ...[photo, ...more].map(describeFile)]).then((all) => ({ all })),
  )
  .GET('health', '/status', () => 'the command')
  .GET('/health', () => 'the path')
  .POST('logout', '/logout', () => 'bye')
  .GET('secret', '/hidden', () => 'found', { hidden: true })
  .scope('/staff', (staff) =>
    staff
      .use(validate({ headers: { 'x-key': z.string().describe('The staff key') } }))
      .use((_params, headers) => {
        if (headers['x-key'] !== 'demo') throw new RouteError(401);
      })
      .POST('ship', '/ship', () => 'shipped', { tags: ['Staff'], deprecated: true }),
  );

/** Runs a command line in this process. A string is split at its spaces. */
async function cli(line, router = shop) {
  const printed = { stdout: '', stderr: '' };
  const spies = Object.keys(printed).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((chunk, done) => {
      printed[name] += Buffer.from(chunk);
      done();
      return true;
    }),
  );
  try {
    const code = await run(router, Array.isArray(line) ? line : line.split(' '));
    return { code, ...printed };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

async function resultOf(line, router = shop) {
  const { code, stdout, stderr } = await cli(line, router);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

describe('flags', () => {
  test.each([
    ['--zip 01234', { zip: '01234' }],
    ['--zip=a=b', { zip: 'a=b' }],
    ['--zip=', { zip: '' }],
    ['--zip=--x', { zip: '--x' }],
    ['--zip -high', { zip: '-high' }],
    ['--zip {"a":1}', { zip: '{"a":1}' }],
    ['--offset -5.5', { offset: -5.5 }],
    ['--offset=-1e3', { offset: -1000 }],
    ['--first-name A --last-name B', { firstName: 'A', last_name: 'B' }],
    ['--firstName A --last_name B', { firstName: 'A', last_name: 'B' }],
    ['--gift', { gift: true }],
    ['--no-gift', { gift: false }],
    ['--gift=false', { gift: false }],
    ['--gift false --zip 1', { gift: false, zip: '1' }],
    ['--no-cache', { noCache: true }],
    ['--tags 1', { tags: ['1'] }],
    ['--tags a,b --tags c', { tags: ['a,b', 'c'] }],
    ['--tags []', { tags: [] }],
    ['--sizes -1 --sizes 2', { sizes: [-1, 2] }],
    ['--sizes [1,2]', { sizes: [1, 2] }],
    ['--grid [1,2]', { grid: [[1, 2]] }],
    ['--grid [[1],[2]]', { grid: [[1], [2]] }],
    ['--address {"city":"Rome"}', { address: { city: 'Rome' } }],
    ['--address.zip-code 007 --address.floor 2', { address: { zipCode: '007', floor: 2 } }],
    ['--address.floor 2 --address {"city":"A"}', { address: { city: 'A', floor: 2 } }],
    ['--items {"sku":"a"} --items {"sku":"b"}', { items: [{ sku: 'a' }, { sku: 'b' }] }],
    ['--items.1.sku b --items.0.count 2', { items: [{ count: 2 }, { sku: 'b' }] }],
    ['--labels.a-b 1', { labels: { 'a-b': 1 } }],
    ['--either 7', { either: 7 }],
    ['--either 007', { either: '007' }],
    ['--limit null', { limit: null }],
    ['--level 2', { level: 2 }],
    ['--anything 007', { anything: '007' }],
    ['--anything.a.b [1]', { anything: { a: { b: [1] } } }],
    ['--body.data x --port 80', { data: 'x', port: 80 }],
    ['--data {"zip":"1","port":1} --port 2', { zip: '1', port: 2 }],
    ['-d {"address":{"city":"A"}} --address.floor 1', { address: { city: 'A', floor: 1 } }],
  ])('%s', async (flags, expected) => {
    expect(await resultOf(`set ${flags}`)).toEqual(expected);
  });

  test('fill the path, the query and the body, and may have spaces', async () => {
    expect(await resultOf(['place-order', '--product', 'green tea'])).toEqual({
      product: 'green tea',
      quantity: 1,
    });
    expect(await resultOf('order --id -7 --with a&b')).toEqual({ id: -7, with: ['a&b'] });
    expect(await resultOf('order --params.id 7 -q with=a')).toEqual({ id: 7, with: ['a'] });
    expect(await resultOf('rename --name a --body.name b')).toEqual({ name: 'b' });
  });

  test('keep a key named __proto__ as data', async () => {
    const { stdout } = await cli('set --anything.__proto__.polluted 1');
    expect(stdout).toBe('{"anything":{"__proto__":{"polluted":"1"}}}\n');
    expect({}).not.toHaveProperty('polluted');
  });

  test('read a file from its path', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'one-track-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [photo, note] = ['me.PNG', 'note'].map((name) => join(folder, name));
    for (const path of [photo, note]) writeFileSync(path, 'abc');
    expect(await resultOf(['upload', '--photo', photo, '--more', note, '--size', '2'])).toEqual({
      all: [2, ['me.PNG', 'image/png', 'abc'], ['note', 'application/octet-stream', 'abc']],
    });
    expect(await resultOf(['upload', '--photo', photo, '--more=[]', '--size', '2'])).toEqual({
      all: [2, ['me.PNG', 'image/png', 'abc']],
    });
  });

  test.each([
    ['placeOrder --prodcut tea', "Unknown option '--prodcut'. Did you mean --product?"],
    ['placeOrder --no-gfit', 'Did you mean --no-gift?'],
    ['placeOrder --colour red', "Unknown option '--colour'. See placeOrder --help"],
    ['set --address.cty A', 'Did you mean --address.city?'],
    ['set --no-zip', "Unknown option '--no-zip'"],
    ['plaecOrder --product tea', 'Unknown command "plaecOrder". Did you mean placeOrder?'],
    ['placeOrdr', 'Did you mean placeOrder?'],
    ['zzzzzz --product tea', 'Unknown command "zzzzzz". --help lists the commands'],
    ['placeOrder --product', '--product needs a value'],
    ['placeOrder --product --gift', '--product needs a value'],
    ['placeOrder --product green tea', 'Unexpected argument "tea"'],
    ['placeOrder --product tea --product tea', 'Give --product only once'],
    ['placeOrder --no-gift=true', '--no-gift takes no value'],
    ['set --address {city}', 'The value of --address is not valid JSON'],
    ['set --items.1.sku a', '--items.1.sku skips an item'],
    ['set --anything a --anything.b c', 'sets a property of a value that is not an object'],
    ['set --port 9007199254740993', 'too large for a JavaScript number'],
    ['set -d [] --port 1', 'only if both give an object'],
    ['order', '--id: is required. See order --help'],
    ['order --id new', '--id: gives the path /orders/new, which is another route'],
    ['upload --photo nope.png', '--photo: Cannot read nope.png: no such file'],
    ['--serve --watch', 'run this with node --watch'],
  ])('wrong usage is one line and exit code 2: %s', async (line, message) => {
    const { code, stdout, stderr } = await cli(line);
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr).toMatch(/^.*\n$/);
    expect(stderr).toContain(message);
  });
});

describe('a command', () => {
  test.each([
    ['placeOrder --quantity many', ['--product', '--quantity']],
    ['set --address.floor x --sizes 1 --sizes y', ['--sizes.1', '--address.floor']],
    ['set -d {"data":1,"firstName":1}', ['--first-name', '--body.data']],
    ['rename --name a --body {}', ['--body.name']],
    ['order --id x', ['--id']],
    ['ship', ['--header x-key']],
  ])('names the flag of each validation issue: %s', async (line, flags) => {
    const { code, stderr } = await cli(line);
    const [json, ...issues] = stderr.trimEnd().split('\n');
    expect([code, JSON.parse(json).code]).toEqual([1, 400]);
    expect(issues.map((issue) => issue.split(': ')[1])).toEqual(flags);
  });

  test('names the flags even if the API’s own error shape has no issues', async () => {
    const errors = { format: ({ message }) => ({ error: message }) };
    const { stderr } = await cli('placeOrder', new RouteManager(shop, { errors }));
    expect(stderr).toMatch(/^{"error":.*\n.*: --product: /);
  });

  test('passes the route’s guards', async () => {
    expect(await cli('ship -H x-key:wrong')).toMatchObject({ code: 1, stdout: '' });
    expect((await cli('-H x-key:demo ship -i')).stdout).toMatch(/^200 OK\n.*shipped$/s);
  });

  test.each([
    ['health', 'the path'],
    ['health -d {}', 'the command'],
    ['health --', 'the command'],
    ['logout', 'bye'],
    ['secret', 'found'],
  ])('yields only to a path that matches: %s', async (line, stdout) => {
    expect(await cli(line)).toMatchObject({ code: 0, stdout });
  });

  test('is reachable beside a route that matches every path', async () => {
    const router = new RouteManager(shop).GET('{/*any}', () => 'page');
    expect(await resultOf('order --id 1', router)).toEqual({ id: 1 });
    expect((await cli('order', router)).stdout).toBe('page');
  });

  test.each([
    ['zzzzzz', /"code":404.*and --help the commands/s],
    ['order/7', /"code":404.*GET +\/orders\/:id/s],
  ])('leaves an unmatched request its exit code 1: %s', async (line, message) => {
    expect(await cli(line)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  });

  test('says which flag to write for a bare value', async () => {
    expect(await cli('order 7')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/^\S+ order is a command.*: write order --id 7\. .*\n$/),
    });
  });

  test('is left out if Only closes its route to the command line', async () => {
    const router = new RouteManager()
      .GET('here', '/a', Only('cli'), () => 'here')
      .GET('webOnly', '/b', Only('http'), () => 'web');
    expect((await cli('here', router)).stdout).toBe('here');
    expect((await cli('--help', router)).stdout).not.toContain('webOnly');
    expect(await cli('/b', router)).toMatchObject({ code: 1, stdout: '' });
  });

  test('may be an operation of a document', async () => {
    const parameters = [{ name: 'per_page', in: 'query', schema: { type: 'integer' } }];
    const operation = { operationId: 'repos/list-tags', parameters };
    const router = await fromOpenAPI({
      apiDoc: {
        openapi: '3.1.0',
        info: { title: 'a', version: '1' },
        paths: { '/{repo}/tags': { get: operation } },
      },
      handlers: {
        'repos/list-tags': (params, _headers, _body, { query }) => ({ ...params, ...query }),
      },
    });
    expect(await resultOf('repos/list-tags --repo a/b --per-page 5', router)).toEqual({
      repo: 'a/b',
      per_page: 5,
    });
    expect((await cli('repos/list-tag', router)).stderr).toContain('Did you mean repos/list-tags?');
  });
});

describe('the help', () => {
  test('groups the commands by tag', async () => {
    const { stdout } = await cli('--help');
    expect(stdout).toContain(`
Commands
  set     POST /everything
  rename  PUT /users/:name
  upload  POST /files
  health  GET /status
  logout  POST /logout

Orders
  placeOrder  Place an order
  order       Show an order

Staff
  ship  POST /staff/ship (deprecated)
`);
    expect(stdout).not.toContain('secret');
  });

  test('shows each field with its type, description, choices and default', async () => {
    const { code, stdout } = await cli('placeOrder --nonsense --help');
    expect(code).toBe(0);
    expect(stdout.replace(/^ {2}\S+ placeOrder/m, '  shop placeOrder')).toContain(`Place an order

The order is shipped the next day.

Usage
  shop placeOrder --product <string> [options]

Fields
  --product <string>    What to buy (required; one of: tea, "green tea")
  --quantity <integer>  How many (1 to 100; default: 1)
  --gift, --no-gift

Options
`);
  });

  test.each([
    ['set', /--tags <string>\.\.\. +\(may be repeated\)/],
    ['set', /--address <json>\n {4}--address\.city <string>\n {4}--address\.zip-code <string>/],
    ['set', /--body\.data <string>/],
    ['upload', /--photo <file> +\(required\)\n {2}--more <file>\.\.\./],
    ['ship', /Headers\n {2}-H 'x-key: VALUE' +The staff key \(required\)/],
  ])('of %s has %s', async (name, pattern) => {
    expect((await cli(`${name} -h`)).stdout).toMatch(pattern);
  });

  test('converts only the schemas that it shows', async () => {
    const input = vi.fn(() => ({ type: 'string' }));
    const spy = {
      '~standard': {
        version: 1,
        vendor: 'spy',
        validate: (value) => ({ value }),
        jsonSchema: { input },
      },
    };
    const router = new RouteManager(shop).POST('spy', '/spy', validate({ body: spy }), body);
    await cli('--help', router);
    await cli('placeOrder --help', router);
    expect(input).not.toHaveBeenCalled();
    await cli('spy --help', router);
    expect(input).toHaveBeenCalled();
  });
});
