import fc from 'fast-check';
import { RouteError } from 'one-track';
import { expect, test } from 'vitest';
import { readCall, readJob, writeRequest } from './request.js';

const SEEDED = { seed: 1, numRuns: 300 };
const text = fc.string({ unit: 'binary' });
const read = (fields) => readCall(Buffer.from(`{"v":1,"method":"GET","path":"/"${fields}}`)).call;

test('any job reads back as it was written', async () => {
  const json = fc.json().map((value) => JSON.parse(value));
  const body = fc.oneof(json, text, fc.uint8Array(), fc.constant(undefined));
  const headers = fc.record({ 'x-one': text, 'x-list': fc.array(text) }, { noNullPrototype: true });
  const jobs = fc.record({ id: fc.uuid(), method: text, path: text, headers, body });
  const property = fc.asyncProperty(jobs, async (job) => {
    expect(readJob(await writeRequest(job, Infinity))).toStrictEqual({ ...job });
  });
  await fc.assert(property, SEEDED);
});

test('whatever a message holds, reading it gives a call or a RouteError', () => {
  const field = fc.oneof(fc.constantFrom(1, 'GET'), fc.jsonValue());
  const names = ['v', 'method', 'path', 'headers', 'bytes', 'timeout'];
  const fields = fc.record(Object.fromEntries(names.map((name) => [name, field])));
  const messages = fc.oneof(
    fc.uint8Array(),
    fields.map((value) => Buffer.from(JSON.stringify(value))),
  );
  const property = fc.property(messages, (data) => {
    let outcome: unknown;
    try {
      outcome = typeof readCall(data).call.path;
    } catch (error) {
      outcome = error.constructor;
    }
    expect(['string', RouteError]).toContain(outcome);
  });
  fc.assert(property, SEEDED);
});

test('what other languages write for "none" and for a file is read', () => {
  expect(read(',"headers":null,"bytes":null,"timeout":null,"later":1')).toEqual(read(''));
  expect(read(',"body":null,"bytes":"AP8="').body).toEqual(Uint8Array.of(0, 255));
  const saved = '\uFEFF{\r\n  "v": 1,\r\n  "method": "GET",\r\n  "path": "/"\r\n}\r\n';
  expect(readCall(Buffer.from(saved)).call).toEqual(read(''));
});

test.for([
  [',"bytes":"AP8"', 'base64'],
  [',"bytes":"A-_="', 'base64'],
  [',"bytes":"AA==AA=="', 'base64'],
  [',"bytes":"A==="', 'base64'],
  [',"bytes":"","body":1', 'both'],
  [',"headers":{"a":1}', '"headers"'],
  [',"timeout":"5"', '"timeout"'],
  [',"v":"1"', '"v": 1'],
])('%s is rejected', ([fields, reason]) => {
  expect(() => read(fields)).toThrow(reason);
});
