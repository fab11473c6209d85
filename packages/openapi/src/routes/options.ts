import type { AnyStep } from 'one-track';
import type { Rule, Untyped } from 'one-track/internal';
import { BOOLEAN, checkOption, checkOptions, FUNCTION, STRING } from 'one-track/internal';
import { isObject, type Json } from 'one-track-validate/internal';
import type { ApiDoc } from '../document/load.js';
import type { Formats } from '../validation/formats.js';
import type { PluginEntry, PluginShorthand } from './plugins.js';

/** Verifies a credential. A falsy result gives a 401, and any other is stored in `ctx.state.security`. */
export type SecurityCheck = (credential: Untyped, scopes: string[], ctx: Untyped) => unknown;

/** The options of `fromOpenAPI`. */
export interface FromOpenAPIOptions {
  /** The document, or its file or folder. */
  apiDoc: ApiDoc;
  /** A step or `{ steps }` for each `operationId` or `'GET /pets/{id}'`. */
  handlers?: Readonly<Record<string, AnyStep | { steps: readonly AnyStep[] }>> | undefined;
  /** The folder of the files that `x-oai-middleware`, `x-oai-controller` and `x-controller` name. */
  controllerDir?: string | URL | undefined;
  /** Turns each controller and plugin result into a step, as `fromKoa` does. */
  wrap?: ((controller: Untyped) => AnyStep) | undefined;
  /** A check for each security scheme in use, or `false` to skip authentication. */
  security?: Readonly<Record<string, SecurityCheck>> | false | undefined;
  /** Steps for the operations that have a certain field. */
  plugins?: readonly PluginEntry[] | PluginShorthand | undefined;
  /** Arguments for plugins, by `pluginName` or class name. They win over a plugin's own. */
  options?: Readonly<Record<string, unknown>> | undefined;
  /** Adds `/v` and the major of `info.version`: `true` after the base path, `'before'` before it. */
  versioning?: boolean | 'before' | undefined;
  /** Replaces the document's base path. */
  basePath?: string | undefined;
  /** Custom formats, as `(value) => boolean`. */
  formats?: Formats | undefined;
  /** `false` turns off the validation and conversion of requests. */
  validateRequests?: boolean | undefined;
  /** `true` turns a response that does not match the document into a 500. */
  validateResponses?: boolean | undefined;
  /** `'eager'` compiles every schema at load and fails on a bad one. The default is on first use. */
  compile?: 'lazy' | 'eager' | undefined;
  /** `'strict'` validates a value against the heir that a parent schema's discriminator names, and `'hint'` does not. The default is `'strict'` only in Swagger 2.0. */
  discriminator?: 'strict' | 'hint' | undefined;
  /** Called for each operation that cannot be served as written. The default writes to the console. */
  onWarning?: ((message: string) => void) | undefined;
  /** Responses for every operation, by status. An operation's own win. */
  defaultResponses?: Json | undefined;
  /** Returns the response body for an error. `schema` is the one declared for its status, if any. */
  errorHandler?: ((error: Untyped, ctx: Untyped, schema: Json | undefined) => unknown) | undefined;
}

const OBJECT: Rule = { is: 'an object', accepts: isObject };

function oneOf(is: string, ...values: unknown[]): Rule {
  return { is, accepts: (value) => values.includes(value) };
}

const RULES: Record<keyof FromOpenAPIOptions, Rule | null> = {
  apiDoc: null, // `loadDocument` checks it.
  handlers: OBJECT,
  controllerDir: {
    is: 'a path or a URL',
    accepts: (value) => typeof value === 'string' || value instanceof URL,
  },
  wrap: FUNCTION,
  security: { is: 'an object or false', accepts: (value) => value === false || isObject(value) },
  plugins: {
    is: 'an array or an object',
    accepts: (value) => Array.isArray(value) || isObject(value),
  },
  options: OBJECT,
  versioning: oneOf("true, false or 'before'", true, false, 'before'),
  basePath: STRING,
  formats: OBJECT,
  validateRequests: BOOLEAN,
  validateResponses: BOOLEAN,
  compile: oneOf("'lazy' or 'eager'", 'lazy', 'eager'),
  discriminator: oneOf("'strict' or 'hint'", 'strict', 'hint'),
  onWarning: FUNCTION,
  defaultResponses: OBJECT,
  errorHandler: FUNCTION,
};

/** What to do in place of each option of koa-oai-router that is not one of ours. */
const REPLACED: [names: RegExp, advice: string][] = [
  [/^(port|server|adjustBasePath|enableParser)$/, 'Leave it out'],
  [/^apiExplorer/, 'Mount explorer({ document }) from one-track-docs'],
  [/^validator$/, 'Leave it out, or write validateRequests: false in place of null'],
  [/^jsonSchemaFormatters$/, 'Use formats, whose functions return true for a valid value'],
  [/^defaultResponseSchemas$/, 'Use defaultResponses'],
  [/^apiCooker$/, 'Change the result of loadDocument, and give that as apiDoc'],
  [/^prefix$/, 'Use basePath, or mount the router under a path'],
];

/** Throws on an option that is unknown or of the wrong type. */
export function checkLoadOptions(options: FromOpenAPIOptions): void {
  if (!isObject(options) || 'openapi' in options || 'swagger' in options) {
    throw new TypeError('fromOpenAPI takes options: fromOpenAPI({ apiDoc })');
  }
  for (const name of Object.keys(options)) {
    const [, advice] = REPLACED.find(([names]) => names.test(name)) ?? [];
    if (advice) throw new TypeError(`fromOpenAPI has no option "${name}". ${advice}`);
  }
  checkOptions('fromOpenAPI', options, RULES);
  for (const name of ['security', 'formats'] as const) {
    for (const [key, value] of Object.entries(options[name] || {}))
      checkOption(`${name}.${key}`, value ?? null, FUNCTION);
  }
  for (const [status, response] of Object.entries(options.defaultResponses ?? {})) {
    if (!/^([1-5](\d\d|XX|xx)|default)$/.test(status)) {
      throw new TypeError(
        `The keys of defaultResponses are statuses, ranges or default, not "${status}"`,
      );
    }
    checkOption(`defaultResponses.${status}`, response ?? null, OBJECT);
  }
}
