import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { toOpenAPI } from 'one-track-openapi';
import { expect } from 'vitest';

const validator = new Validator();
const ajv = new Ajv2020();

/** `toOpenAPI`, held to an independent validator and to the rules that its schema cannot state. */
export async function exported(router, options) {
  const document = toOpenAPI(router, options);
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });

  const follow = (node) =>
    node?.$ref
      ? follow(
          node.$ref
            .split('/')
            .slice(1)
            .reduce((at, key) => at?.[key], document),
        )
      : node;
  JSON.stringify(document, (key, value) => {
    if (key === '$ref' && typeof value === 'string') {
      expect(value).toMatch(/^#\/components\/\w+\/[\w.-]+$/);
      expect(follow({ $ref: value }), value).toBeDefined();
    }
    if (key === 'schema') expect(ajv.validateSchema(value), JSON.stringify(value)).toBe(true);
    return value;
  });

  const ids = [];
  for (const [path, item] of Object.entries(document.paths)) {
    const names = Array.from(path.matchAll(/\{([^}]*)\}/g), ([, name]) => name);
    for (const { parameters = [], operationId } of Object.values(item)) {
      const all = parameters.map(follow);
      const inPath = all.filter((parameter) => parameter.in === 'path');
      expect(inPath.map(({ name }) => name)).toEqual(names);
      expectDistinct(all.map((parameter) => `${parameter.in} ${parameter.name}`));
      if (operationId) ids.push(operationId);
    }
  }
  expectDistinct(ids);
  expectDistinct(Object.keys(document.paths).map((path) => path.replace(/\{[^}]*\}/g, '{}')));
  return document;
}

/** Each operation as `get /path`. */
export function operationsOf(document) {
  return Object.entries(document.paths).flatMap(([path, item]) =>
    Object.keys(item).map((method) => `${method} ${path}`),
  );
}

function expectDistinct(list) {
  expect(list).toEqual([...new Set(list)]);
}
