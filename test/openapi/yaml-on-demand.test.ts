import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { writeFiles } from '../support/processes.js';

test.each([
  ['a component', { components: { schemas: { Pet: { $ref: 'pet.yaml' } } } }],
  ['an extension, where a broken $ref is no error', { 'x-pet': { $ref: 'pet.yaml' } }],
])('the first YAML file of a process may be named by %s', async (_name, fields) => {
  vi.resetModules();
  const { loadDocument } = await import('one-track-openapi');
  const folder = writeFiles({
    'api.json': { openapi: '3.1.0', ...fields },
    'pet.yaml': 'title: Pet',
  });
  const load = () => loadDocument(join(folder, 'api.json'));
  for (const document of await Promise.all([load(), load()])) {
    expect(JSON.stringify(document)).toContain('"title":"Pet"');
  }
});
