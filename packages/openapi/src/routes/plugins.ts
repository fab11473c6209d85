import type { RouteManager } from 'one-track';
import { describeValue, type Untyped } from 'one-track/internal';
import { isExtension, isObject, type Json, own } from 'one-track-validate/internal';
import type { Operation } from '../upgrade/contract.js';

/** What a plugin is told of an operation that has its field. */
export interface PluginContext {
  /** The path as the document has it, such as `/pets/{id}`. */
  endpoint: string;
  field: string;
  fieldValue: Untyped;
  /** The method, in lower case. */
  operation: string;
  /** The operation as the document has it. */
  operationValue: Json;
}

/** Adds a step to each operation that has a certain field. Its methods run at load, and are awaited. */
export interface Plugin {
  pluginName?: string;
  field: string | readonly string[];
  /** Set before `init`, from `[plugin, args]` or the option `options`. */
  args?: Untyped;
  init?(): unknown;
  before?(context: PluginContext, args?: Untyped): unknown;
  /** Returns the step, or a function that `wrap` turns into one. */
  handler(context: PluginContext, args?: Untyped): unknown;
  after?(context: PluginContext, args?: Untyped): unknown;
}

/** The shorthand for plugins: for each field, a function from its value to a step. */
export type PluginShorthand = Readonly<
  Record<string, (fieldValue: Untyped, context: PluginContext) => unknown> & {
    field?: never;
    handler?: never;
  }
>;

type PluginClass = new (args?: Untyped) => Plugin;

/** An item of the option `plugins`. */
export type PluginEntry =
  Plugin | PluginClass | PluginShorthand | readonly [plugin: Plugin | PluginClass, args: unknown];

/** Makes the plugins, gives them their arguments, and runs each `init`. */
export async function startPlugins(
  plugins: readonly PluginEntry[] | PluginShorthand = [],
  options: Json = {},
): Promise<Plugin[]> {
  const unused = new Set(Object.keys(options));
  const argsFor = (...names: (string | undefined)[]): unknown => {
    for (const name of names) unused.delete(name as string);
    return names.map((name) => name && own(options, name)).find((args) => args !== undefined);
  };
  const made = [plugins].flat().flatMap((entry) => expand(entry) ?? create(entry, argsFor));
  for (const name of unused) throw new TypeError(`options.${name} names no plugin`);
  for (const plugin of made) await plugin.init?.();
  return made;
}

/** What the plugins give for an operation, in order. */
export async function pluginResults(
  plugins: readonly Plugin[],
  { path, method, written, pathItem, label }: Operation,
): Promise<unknown[]> {
  const place = { endpoint: path, operation: method, operationValue: written };
  const results: unknown[] = [];
  for (const plugin of plugins) {
    for (const field of [plugin.field].flat()) {
      const fieldValue = own(written, field);
      if (fieldValue === undefined) {
        if (!isExtension(field) || own(pathItem, field) === undefined) continue;
        throw new Error(`${label}: ${field} stands on the path. Put it on each operation`);
      }
      const context = { ...place, field, fieldValue };
      try {
        await plugin.before?.(context, plugin.args);
        const result = await plugin.handler(context, plugin.args);
        if (typeof result !== 'function' && !Array.isArray(result)) {
          throw new TypeError(`Its handler must return a step, not ${describeValue(result)}`);
        }
        results.push(result);
        await plugin.after?.(context, plugin.args);
      } catch (cause) {
        const reason = (cause as Error)?.message;
        throw new Error(`${label}: The plugin for ${field} failed: ${reason}`, { cause });
      }
    }
  }
  return results;
}

/** koa-oai-router 1 adds a plugin with `use('x-oai-field', plugin)`, which here names a path. */
export function warnOfFieldsInUse(router: RouteManager, warn: (message: string) => void): void {
  const use = router.use as (...args: unknown[]) => RouteManager;
  function value(this: RouteManager, first: unknown, ...rest: unknown[]): RouteManager {
    if (typeof first === 'string' && first.startsWith('x-oai-')) {
      warn(
        `use('${first}', …) names a path, so this plugin never runs. Give it to fromOpenAPI, ` +
          `as plugins: { '${first}': plugin } with wrap: fromKoa`,
      );
    }
    return use.call(this, first, ...rest);
  }
  Object.defineProperty(router, 'use', { value, writable: true, configurable: true });
}

/** The plugins that a shorthand stands for, or `undefined` if the entry is not one. */
function expand(entry: unknown): Plugin[] | undefined {
  if (!isObject(entry) || 'handler' in entry) return undefined;
  if (Object.values(entry).some((make) => typeof make !== 'function')) return undefined;
  return Object.entries(entry).map(([field, make]) => ({
    field,
    handler: (context) => make(context.fieldValue, context),
  }));
}

function create(entry: unknown, argsFor: (...names: (string | undefined)[]) => unknown): Plugin {
  const [source, given] = Array.isArray(entry) ? entry : [entry];
  const isClass = typeof source === 'function' && source.prototype !== undefined;
  let plugin: Plugin = isClass ? new source(argsFor(source.name) ?? given) : source;
  const fields: unknown[] = [plugin?.field].flat();
  const hasField = fields.length > 0 && fields.every((field) => typeof field === 'string');
  if (!hasField || typeof plugin.handler !== 'function') {
    const name = plugin?.pluginName ?? (source?.name || describeValue(source));
    const lack = hasField
      ? 'handler. If it has a middlewareWrapper, rename that to handler'
      : 'field, as a string or an array of strings. If it has fields, rename that to field';
    throw new TypeError(`A plugin needs a field and a handler, and ${name} lacks a ${lack}`);
  }
  const args = argsFor(plugin.pluginName, plugin.constructor?.name) ?? given;
  if (args === undefined) return plugin;
  // Only an instance tells its `pluginName`, so the constructor may have had the wrong arguments.
  if (isClass && args !== (argsFor(source.name) ?? given)) plugin = new source(args);
  // One object may be listed twice, or serve two routers, with different arguments.
  return Object.assign(isObject(plugin) ? { ...plugin } : plugin, { args });
}
