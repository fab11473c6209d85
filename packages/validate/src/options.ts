import { BOOLEAN, checkOption, isPlainObject } from 'one-track/internal';
import { isStandard } from './reader/json-schema.js';
import type { KnownSchema, Part, ValidateConfig, ValidateOptions } from './types.js';

/** The parts of a request, in the order in which their issues are listed. */
export const PARTS: readonly Part[] = ['params', 'query', 'headers', 'body'];

const CONFIG_KEYS = ['denyUnknown', 'httpErrorCode', 'nextOnError', 'alternate', 'maxValues'];

/** The `description` of a `validate` step, which `toOpenAPI`, commands and MCP tools read. */
export type Description = Partial<Record<Part, KnownSchema>> & {
  responses?: Record<string, KnownSchema>;
  config?: ValidateConfig;
};

/** Sorts the options into a description. Throws on one that is unknown or of the wrong type. */
export function readOptions(options: ValidateOptions): Description {
  if (!isPlainObject(options) || isStandard(options)) {
    fail('Name the part that each schema is for, as in validate({ body: schema })');
  }
  const description: Description = {};
  for (const [key, value] of Object.entries(options)) {
    const isStatus = /^[2-5]\d\d$/.test(key);
    if (!isStatus && key !== 'config' && !PARTS.includes(key as Part)) {
      fail(`Unknown key "${key}". Use ${PARTS.join(', ')}, config or a status from 200 to 599`);
    }
    if (value === undefined || key === 'config') continue;
    const schema = checkSchema(key, value);
    if (isStatus) description.responses = { ...description.responses, [key]: schema };
    else description[key as Part] = schema;
  }
  if (options.config !== undefined) description.config = checkConfig(options.config, description);
  return description;
}

function checkSchema(key: string, schema: unknown): KnownSchema {
  if (isStandard(schema)) return schema;
  const advice = 'a Standard Schema, such as one of Zod, Valibot, or Joi 18 or later';
  if (!isPlainObject(schema)) fail(`${key} must be a map of fields or ${advice}`);
  for (const [name, field] of Object.entries(schema)) {
    if (!isStandard(field)) fail(`${key}.${name} must be ${advice}`);
  }
  return schema as KnownSchema;
}

function checkConfig(config: unknown, description: Description): ValidateConfig {
  if (!isPlainObject(config)) fail('config must be an object');
  const { denyUnknown = [], alternate = [], httpErrorCode = 400, maxValues = 1 } = config;
  const unknown = Object.keys(config).find((name) => !CONFIG_KEYS.includes(name));
  const advice = 'Use denyUnknown, httpErrorCode, nextOnError, alternate or maxValues';
  if (unknown !== undefined) fail(`Unknown option config.${unknown}. ${advice}`);
  const parts = PARTS.filter((part) => description[part]);
  const statuses = Object.keys(description.responses ?? {}).map(Number);
  checkNames('denyUnknown', denyUnknown, [...parts, ...statuses]);
  checkNames('alternate', alternate, parts);
  if (new Set(alternate).size === 1) fail('config.alternate needs two parts or more');
  if (typeof httpErrorCode !== 'number' || !/^[45]\d\d$/.test(String(httpErrorCode))) {
    fail('config.httpErrorCode must be an integer from 400 to 599');
  }
  if (typeof maxValues !== 'number' || !(maxValues > 0)) fail('config.maxValues must be above 0');
  checkOption('config.nextOnError', config.nextOnError, BOOLEAN);
  return config;
}

function checkNames(option: string, names: unknown, known: unknown[]): asserts names is unknown[] {
  if (!Array.isArray(names)) fail(`config.${option} must be a list, such as ['query', 'body']`);
  for (const name of names) {
    if (!known.includes(name)) {
      fail(`config.${option} names ${JSON.stringify(name)}, for which there is no schema`);
    }
  }
}

function fail(message: string): never {
  throw new TypeError(`validate(): ${message}`);
}
