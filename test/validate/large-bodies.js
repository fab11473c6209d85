// Sends bodies of about 1 MB to one library's routes, and prints each status and size as JSON.
import RouteManager from 'one-track';
import { toFetch } from 'one-track-fetch';
import validate from 'one-track-validate';

const KEYS = Array.from({ length: 30 }, (_, index) => `key${index}`);
const fieldsOf = (schema) => Object.fromEntries(KEYS.map((key) => [key, schema]));

function ofZod({ z }) {
  const items = z.array(z.object(fieldsOf(z.string())));
  return {
    items,
    union: z.union([z.string(), items.refine(() => true)]),
    numbers: z.array(z.number().min(1).multipleOf(7).refine(Boolean)),
    record: z.record(z.string(), z.array(z.string())),
  };
}

const LIBRARIES = {
  zod: async () => ofZod(await import('zod')),
  zod41: async () => ofZod(await import('zod41')),
  zod3: async () => ofZod(await import('zod3')),
  async valibot() {
    const v = await import('valibot');
    const items = v.array(v.object(fieldsOf(v.string())));
    const numbers = v.array(v.pipe(v.number(), v.minValue(1), v.check(Boolean)));
    const record = v.record(v.string(), v.array(v.string()));
    return { items, union: v.union([v.string(), items]), numbers, record };
  },
  async joi() {
    const { default: Joi } = await import('joi');
    const items = Joi.array().items(Joi.object(fieldsOf(Joi.string().required())));
    const numbers = Joi.array().items(Joi.number().min(1).positive());
    const record = Joi.object().pattern(/./, Joi.array().items(Joi.string()));
    return { items, union: Joi.alternatives(Joi.string(), items), numbers, record };
  },
  async arktype() {
    const { type } = await import('arktype');
    const items = type(fieldsOf('string')).array();
    const record = type('Record<string, string[]>');
    return { items, union: items.or('string'), numbers: type('(number % 7 >= 1)[]'), record };
  },
  async effect() {
    const S = await import('effect/Schema');
    const items = S.Array(S.Struct(fieldsOf(S.String)));
    const numbers = S.Array(S.Number.pipe(S.positive()));
    const record = S.Record({ key: S.String, value: S.Array(S.String) });
    const schemas = Object.entries({ items, union: S.Union(S.String, items), numbers, record });
    return Object.fromEntries(schemas.map(([name, schema]) => [name, S.standardSchemaV1(schema)]));
  },
};

async function fromDocument() {
  const { fromOpenAPI } = await import('one-track-openapi');
  const arrayOf = (items) => ({ type: 'array', items });
  const items = arrayOf({ type: 'object', required: KEYS });
  const schemas = {
    items,
    union: { oneOf: [{ type: 'string' }, items] },
    numbers: arrayOf({ minimum: 1, exclusiveMinimum: 0 }),
    record: { additionalProperties: arrayOf({ type: 'string' }) },
  };
  const paths = {};
  const handlers = {};
  for (const [operationId, schema] of Object.entries(schemas)) {
    const requestBody = { content: { 'application/json': { schema } } };
    paths[`/${operationId}`] = { post: { operationId, requestBody } };
    handlers[operationId] = () => 'ok';
  }
  const apiDoc = { openapi: '3.1.0', info: { title: 'API', version: '1' }, paths };
  return fromOpenAPI({ apiDoc, handlers });
}

async function fromLibrary(name) {
  const router = new RouteManager();
  for (const [path, body] of Object.entries(await LIBRARIES[name]())) {
    router.POST(`/${path}`, validate({ body }), () => 'ok');
  }
  return router;
}

const [name] = process.argv.slice(2);
const serve = toFetch(name === 'openapi' ? await fromDocument() : await fromLibrary(name));
const many = (count, item) => Array(count).fill(item);
const results = {};
for (const [label, path, value] of [
  ['empty objects', '/items', many(340_000, {})],
  ['empty objects in a union', '/union', many(340_000, {})],
  ['wrong numbers', '/numbers', many(500_000, 0)],
  ['a long key', '/record', { ['/'.repeat(900_000)]: many(900, 0) }],
  ['right numbers', '/numbers', many(500_000, 7)],
  ['as many empty objects as the limit allows', '/union', many(1600, {})],
  ['as many wrong numbers as the limit allows', '/numbers', many(49_999, 0)],
  ['a key of 104 kB', '/record', { ['\u0000'.repeat(17_000)]: many(100, 0) }],
]) {
  const headers = { 'content-type': 'application/json' };
  const init = { method: 'POST', headers, body: JSON.stringify(value) };
  const response = await serve(new Request(`http://localhost${path}`, init));
  results[label] = { status: response.status, bytes: (await response.arrayBuffer()).byteLength };
}
console.log(JSON.stringify(results));
