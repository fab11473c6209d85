import fc from 'fast-check';
import RouteManager, { respond } from 'one-track';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import validate from './index.js';

const FILLER = Array(1000).fill(0);

function post(options, body) {
  const router = new RouteManager().POST('/', validate(options), (_params, _headers, sent) => sent);
  return respond(router, { method: 'POST', path: '/', body }, { onError() {} });
}

const { schema: schemas } = fc.letrec((tie) => {
  const inner = tie('schema');
  const of = (count, make) => fc.tuple(...Array(count).fill(inner)).map((parts) => make(...parts));
  const leaves = [
    z.number().min(1),
    z.string().min(1),
    z.any(),
    z.number().refine(async (n) => n > 0),
  ];
  return {
    schema: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...leaves),
      of(1, (a) => z.array(a)),
      of(1, (a) => a.catch('caught')),
      of(1, (a) => z.record(z.string(), a)),
      of(2, (a, b) => z.object({ a, b: b.optional() })),
      of(2, (a, b) => z.tuple([a], b)),
      of(2, (a, b) => z.union([a, b])),
      of(2, (a, b) => z.strictObject({ a }).and(z.strictObject({ b }))),
    ),
  };
});
const { value: values } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, '', 'a'),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.record({ a: tie('value'), b: tie('value') }, { requiredKeys: ['a'] }),
  ),
}));

test('stopping at the first issue changes neither the verdict nor the value of Zod', async () => {
  await fc.assert(
    fc.asyncProperty(schemas, fc.array(values, { minLength: 10 }), async (schema, samples) => {
      const body = z.object({ filler: z.any(), value: schema });
      for (const value of samples) {
        const { success, data } = await schema.safeParseAsync(value);
        const answer = await post({ body }, { filler: FILLER, value });
        expect([answer.status, answer.body.value]).toEqual([success ? 200 : 400, data]);
      }
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('a large value runs no refinement on what was skipped, and leaves the schema as it was', async () => {
  const refine = vi.fn(() => true);
  const body = z.array(z.number().min(1)).refine(refine);
  expect((await post({ body }, [...FILLER, 'text'])).body.details).toHaveLength(1);
  expect(refine).not.toHaveBeenCalled();
  expect(body.safeParse([0, 0]).error.issues).toHaveLength(2);
});

test('config.maxValues limits only the requests of a library that cannot stop', async () => {
  const config = { maxValues: 1500 };
  const sent = [...FILLER, ...FILLER];
  expect((await post({ body: z3.array(z3.number()), config }, sent)).body).toEqual({
    code: 413,
    message: 'The body has more than 1500 values and missing fields',
  });
  expect((await post({ body: z.array(z.number()), config }, sent)).status).toBe(200);
  expect((await post({ 200: z3.array(z3.number()), config }, sent)).status).toBe(200);
  expect(() => validate({ config: { maxValues: 0 } })).toThrow('config.maxValues');
});

test("an issue's path and message are cut", async () => {
  const body = z.record(z.string(), z.string('x'.repeat(5000)));
  const [{ path, message }] = (await post({ body }, { ['/'.repeat(5000)]: 0 })).body.details;
  expect([path.length, message.length]).toEqual([500, 500]);
});

test('a refinement that returns no promise leaves a pipeline synchronous', () => {
  const handler = vi.fn();
  const body = z.object({ n: z.string().transform(Number) }).refine(({ n }) => n > 0);
  new RouteManager().POST('/', validate({ body }), handler).find('POST', '/', {}, { n: '1' });
  expect(handler).toHaveBeenCalledOnce();
});
