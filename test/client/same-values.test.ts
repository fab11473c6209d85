// What compiles is accepted: values of a route's input types reach its handler unchanged, through
// the client, a command's flags and a tool call. `withinLimits` holds the limits that the docs state.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import RouteManager from 'one-track';
import { run } from 'one-track-cli';
import createClient from 'one-track-client';
import mcp from 'one-track-mcp';
import validate from 'one-track-validate';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { connectTo } from '../mcp/support.js';
import { scratchFolder } from '../support/processes.js';

const text = fc.oneof(
  fc.string({ unit: 'grapheme', maxLength: 4 }),
  fc.constantFrom('', ' ', '007', 'true', 'null', '[]', '{"a":1}', '--x', 'a,b', '%2F&=+#', 'a\nb'),
);
// A command rejects a larger integer, which may have lost digits.
const number = fc
  .double({ noNaN: true, min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER })
  .map((n) => n + 0);
const date = fc.date({ min: new Date('0001'), max: new Date('9999'), noInvalidDate: true });
const arrayOf = (item) => fc.array(item, { maxLength: 2 });
const someOf = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const line = fc.record({ sku: text, count: fc.integer() }, { noNullPrototype: true });

/** Each field's schema, and the values of its input type. */
const FIELDS = {
  text: [z.string(), text],
  number: [z.number(), number],
  coercedNumber: [z.coerce.number(), number],
  flag: [z.boolean(), fc.boolean()],
  coercedFlag: [z.coerce.boolean(), fc.boolean()],
  date: [z.coerce.date(), date],
  level: [z.literal([1, 2]), fc.constantFrom(1, 2)],
  limit: [z.int().nullable(), fc.option(fc.integer())],
  texts: [z.array(z.string()), arrayOf(text)],
  numbers: [z.array(z.number()), arrayOf(number)],
  flags: [z.array(z.boolean()), arrayOf(fc.boolean())],
  dates: [z.array(z.coerce.date()), arrayOf(date)],
  lines: [z.array(z.object({ sku: z.string(), count: z.int() })), arrayOf(line)],
  where: [
    z.object({ min: z.number(), on: z.boolean(), tags: z.array(z.string()) }).partial(),
    someOf({ min: number, on: fc.boolean(), tags: arrayOf(text) }),
  ],
};

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));

const Fields = z.object(mapValues(FIELDS, ([schema]) => schema)).partial();
const fields = someOf(mapValues(FIELDS, ([, values]) => values));

const file = fc
  .tuple(fc.uint8Array({ maxLength: 4 }), fc.uuid())
  .map(([bytes, name]) => new File([bytes], `${name}.png`, { type: 'image/png' }));

let received: unknown;
const router = new RouteManager();

function route(name, path, schemas, pick) {
  function keep(...args) {
    received = pick(...args);
  }
  router.POST(name, path, validate(schemas), keep, { tool: true });
  return { name, path };
}

const PARTS = {
  params: {
    ...route(
      'params',
      '/:text/:number/:flag/:date',
      { params: Fields.pick({ text: true, number: true, flag: true, date: true }).required() },
      (params) => params,
    ),
    values: fc.record({
      text: text.filter((t) => !/^\.{0,2}$/.test(t)),
      number,
      flag: fc.boolean(),
      date,
    }),
  },
  query: {
    ...route('query', '/query', { query: Fields }, (_params, _headers, _body, ctx) => ctx.query),
    values: fields,
  },
  body: {
    ...route(
      'body',
      '/body',
      { body: Fields.required({ text: true }) },
      (_params, _headers, body) => body,
    ),
    values: fc.tuple(fields, text).map(([given, required]) => ({ ...given, text: required })),
  },
  form: {
    ...route(
      'form',
      '/form',
      { body: Fields.extend({ cover: z.file(), pages: z.array(z.file()).optional() }) },
      (_params, _headers, body) => body,
    ),
    values: fc
      .tuple(fields, file, arrayOf(file))
      .map(([given, cover, pages]) => ({ ...given, cover, pages })),
  },
};

const isPlain = (value) => value?.constructor === Object;

/** A query has no spelling for `null`, `[]` and `{}`. Nor has a form, whose line breaks are CRLF. */
function withinLimits(value, part, sender) {
  // A command passes a body with files as a value, and `--limit null` as the string that means null.
  if (sender === 'a command' && (part === 'form' || value === null)) return value;
  if (part !== 'query' && part !== 'form') return value;
  if (typeof value === 'string' && part === 'form') return value.replace(/\r\n?|\n/g, '\r\n');
  const limited = (inner) => withinLimits(inner, part, sender);
  if (Array.isArray(value)) return value.length > 0 ? value.map(limited) : undefined;
  if (!isPlain(value)) return value ?? undefined;
  const inner = mapValues(value, limited);
  return Object.values(inner).some((field) => field !== undefined) ? inner : undefined;
}

/** Two files are equal as objects whatever they hold. */
async function comparable({ cover, pages, ...others } = {}) {
  const read = async (given) => [given.name, given.type, await given.arrayBuffer()];
  return { ...others, files: await Promise.all([cover ?? [], pages ?? []].flat().map(read)) };
}

async function flagsOf(name, value, folder) {
  if (value instanceof File) {
    writeFileSync(join(folder, value.name), new Uint8Array(await value.arrayBuffer()));
    return [`--${name}=${join(folder, value.name)}`];
  }
  if (name === 'pages' && value.length === 0) return [];
  if (typeof value === 'boolean' && name !== 'flags') return [`--${value ? '' : 'no-'}${name}`];
  if (value instanceof Date) return [`--${name}=${value.toISOString()}`];
  // An array is a repeated flag, unless it is empty or its item would be read as one.
  if (Array.isArray(value) && value.length > 0 && !value.includes('[]'))
    return (await Promise.all(value.map((item) => flagsOf(name, item, folder)))).flat();
  return [`--${name}=${typeof value === 'string' ? value : JSON.stringify(value)}`];
}

/** Each gives a function that sends the values of one part. */
const SENDERS = {
  'the client'() {
    const api = createClient(router);
    return ({ name, path }, values) =>
      api.POST(path, { [name === 'form' ? 'body' : name]: values });
  },
  'a command'() {
    const folder = scratchFolder();
    return async ({ name }, values) => {
      const flags = Object.entries(values).map(([field, value]) => flagsOf(field, value, folder));
      expect(await run(router, [name, ...(await Promise.all(flags)).flat(), '--'])).toBe(0);
    };
  },
  async 'a tool call'() {
    const agent = await connectTo(
      new RouteManager().use('/mcp', mcp(router, { name: 'values', version: '1' })),
    );
    return async ({ name }, values) => {
      const { isError, content } = await agent.callTool({ name, arguments: values });
      expect(isError, JSON.stringify(content)).toBeFalsy();
    };
  },
};

const CASES = Object.keys(SENDERS)
  .flatMap((sender) => Object.keys(PARTS).map((part) => [sender, part]))
  // A tool's arguments are JSON, which has no files.
  .filter(([sender, part]) => sender !== 'a tool call' || part !== 'form');

test.for(CASES)('through %s, the handler gets the values of the %s', async ([sender, part]) => {
  const send = await SENDERS[sender]();
  await fc.assert(
    fc.asyncProperty(PARTS[part].values, async (values) => {
      received = 'nothing';
      await send(PARTS[part], values);
      expect(await comparable(received)).toEqual(
        await comparable(withinLimits(values, part, sender)),
      );
    }),
    { seed: 24, numRuns: 60 },
  );
});
