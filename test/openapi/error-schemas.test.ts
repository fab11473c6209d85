import { expect, test } from 'vitest';
import { INTEGER, json, listOf, objectOf, ref, STRING, v30 } from './documents.js';
import { serve } from './support.js';

async function responseWith(schemas) {
  const parameters = [{ name: 'n', in: 'query', schema: INTEGER }];
  const paths = { '/a': { get: { parameters, responses: { default: json(ref('E')) } } } };
  const { status, body } = await (await serve(v30(paths, { components: { schemas } })))(
    'GET /a?n=x',
  );
  return [status, body];
}

test.each([
  ['cause', ref('E')],
  ['error', ref('E')],
  ['details', ref('E')],
  ['innerError', { allOf: [ref('E')], nullable: true }],
])('an error schema that holds itself in %s gives a 400', async (name, schema) => {
  const E = objectOf({ message: STRING, [name]: schema });
  expect(await responseWith({ E })).toEqual([400, { message: 'Invalid request' }]);
});

test('an array of errors inside an error holds the issues', async () => {
  const E = objectOf({ message: STRING, errors: listOf(ref('E')) });
  expect((await responseWith({ E }))[1].errors).toMatchObject([{ message: 'must be integer' }]);
});

test('the resources that an error mentions, which all refer to each other, stay out of it', async () => {
  const names = Array.from({ length: 30 }, (_, n) => `details${n}`);
  const links = Object.fromEntries(names.map((name) => [name, ref(name)]));
  const resource = () => objectOf({ ...links, last_error: ref('Inner') });
  const schemas = {
    E: objectOf({ error: ref('Inner') }),
    Inner: objectOf({ message: STRING, ...links }),
    ...Object.fromEntries(names.map((name) => [name, resource()])),
  };
  expect(await responseWith(schemas)).toEqual([400, { error: { message: 'Invalid request' } }]);
});
