import { expect, test } from 'vitest';
import { explorer, manual } from './index.js';

const document = { openapi: '3.1.0' };
const circular = { ...document, paths: {} };
circular.paths.self = circular;

test.each([
  [undefined, 'explorer() takes its options as'],
  [{}, 'explorer() needs the option document'],
  [{ spec: document }, 'explorer() has no option "spec"; it has document, server'],
  [{ document: 'api.yaml' }, 'await loadDocument(file)'],
  [{ document: Promise.resolve(document) }, 'not a promise (await it first)'],
  [{ document: circular }, 'cannot be written as JSON'],
  [{ document, server: 'localhost:3000' }, 'server must be an http(s) URL'],
  [{ document, server: '//example.com' }, 'server must be an http(s) URL'],
])('explorer refuses wrong options: %#', (options, message) => {
  expect(() => explorer(options)).toThrow(message);
});

test.each([
  [{}, 'manual() needs the option spec, docsDir or both'],
  [{ docDir: '.' }, 'manual() has no option "docDir"'],
  [{ spec: document, prefix: '/docs' }, 'no option "prefix". Leave it out'],
  [{ spec: document, docs: '.' }, 'no option "docs". Use docsDir'],
  [{ spec: 7 }, 'spec must be an object or the path of a file'],
  [{ spec: new URL('https://example.com/api.json') }, 'is not fetched'],
  [{ spec: 'https://example.com/api.json' }, 'is not fetched'],
  [{ spec: { modules: [] } }, 'is neither an OpenAPI document'],
  [{ spec: 'missing.json' }, 'missing.json'],
  [{ docsDir: 'missing' }, 'docsDir of manual() cannot be read'],
  [{ docsDir: new URL(import.meta.url) }, 'must be a folder'],
])('manual refuses wrong options: %#', async (options, message) => {
  await expect(manual(options)).rejects.toThrow(message);
});
